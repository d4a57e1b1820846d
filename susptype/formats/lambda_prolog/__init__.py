"""The notation of λProlog: from text to terms and goals, and back. It knows nothing of files."""
