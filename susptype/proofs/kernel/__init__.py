"""The proof checker, and nothing else. It imports only from `support`."""
