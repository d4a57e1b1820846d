"""The search for the proofs of theorems, their explanations, and the verdicts."""
