"""Faultlens."""
