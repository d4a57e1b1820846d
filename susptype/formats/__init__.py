"""One reader a file format, all giving the same kind of module.

The notation of λProlog lies below `module.py`, because a module reads goals in it. Then come
`importer.py`, which finds and remembers imported files, the readers, and `loader.py`, which chooses
among them.
"""
