"""The rules, strategies and checked traces; the fast machine, and conversion."""
