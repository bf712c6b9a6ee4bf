"""The decision-diagram engine."""
