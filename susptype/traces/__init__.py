"""Saved traces: writing them, reading them and checking them."""
