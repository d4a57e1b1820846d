"""Terminal, JSON, LaTeX, DOT and HTML views of results."""
