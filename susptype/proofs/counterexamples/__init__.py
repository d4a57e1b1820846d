"""Searches for ground counterexamples to a property of λProlog judgments.

The falsifier steers the engine through the one interface in `judgments/strategy.py`. `steering.py`
chooses the next goal and puts tests off, `coverage.py` makes goals whose proofs must use a given
clause, and `generators.py` has the searches, which `falsifier.py` gives their turns. `trying.py`
tests the instances of one proof, which `filling.py` and `labelling.py` make. The prover lends its
help through `induction/assisting.py`.
"""
