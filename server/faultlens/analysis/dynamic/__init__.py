"""Questions about events under which the order of failures matters. Other questions import nothing from here.

`regions.py` cuts the dynamic parts out of a model, and `parts.py` describes each for `engines/markov`. `subject.py`
puts them back as variables with a law, so that each figure above them is found as usual. `logic.py` gives their sets.
"""
