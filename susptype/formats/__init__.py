"""One reader a file format, all giving the same kind of module."""
