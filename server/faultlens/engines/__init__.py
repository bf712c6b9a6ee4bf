"""Solvers. Each sees only a circuit, and runs inside a worker process."""
