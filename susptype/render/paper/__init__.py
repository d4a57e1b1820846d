"""An object language as it looks on paper: its formulas, rules, proofs and derivations."""
