"""The grammars of the `.ft` language, shipped as package data."""
