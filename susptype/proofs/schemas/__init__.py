"""Rules written as the paper prints them, and the proof that they keep types."""
