"""For each trusted file of the prover, a table of small questions and their right answers.

A table has `ROWS`, and `HARMLESS`, which lists the mutants that no row can expose, with the reason.
`tests/proofs/test_trusted_files.py` runs them.
"""
