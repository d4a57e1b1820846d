"""Writes the proofs of theorems as scripts that Abella 2.0.7 replays."""
