"""Questions and typed answers: picks, races and cross-checks engines in worker processes."""
