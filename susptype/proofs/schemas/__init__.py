"""Rules written as the paper prints them, and their way into the prover of rules."""
