"""Counterexample search for the laws of the calculus, and checks on saved traces."""
