"""Files in and out: decoding, imports, and a reader or writer for each format."""
