"""The diagram and the report."""
