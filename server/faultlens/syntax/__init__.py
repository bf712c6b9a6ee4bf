"""Text to statements with exact ranges. Parsing never raises."""
