"""Proves properties of λProlog judgments, by induction on derivations."""
