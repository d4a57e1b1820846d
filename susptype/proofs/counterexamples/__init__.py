"""Searches for ground counterexamples to a property of λProlog judgments."""
