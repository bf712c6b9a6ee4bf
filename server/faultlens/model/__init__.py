"""Statements to one immutable graph, and that graph to the circuits that engines solve."""
