"""The Open-PSA Model Exchange Format, in and out."""
