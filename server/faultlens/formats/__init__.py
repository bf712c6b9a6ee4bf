"""Files in and out: decoding, Open-PSA, CSV and SARIF."""
