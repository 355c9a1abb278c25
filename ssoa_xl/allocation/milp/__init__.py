"""The mixed-integer engine."""
