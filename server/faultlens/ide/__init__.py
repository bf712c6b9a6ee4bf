"""Editor features in plain types, one file each."""
