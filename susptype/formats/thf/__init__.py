"""TPTP THF problems, TH0 and TH1."""
