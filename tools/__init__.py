"""Programs that the Makefile runs: to bundle Faultlens, and to test it under Wine."""
