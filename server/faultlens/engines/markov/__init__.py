"""Solves the parts of a model in which the order of failures matters, as Markov chains.

`rules.py` says how a failure spreads through a `Part`, `chain.py` explores its states, and `solution.py` gives their
probabilities. Only `weighted.py` and the modules that import it load numpy.
"""
