"""What knows nothing of terms: errors, limits, files, the parser's driver and processes."""
