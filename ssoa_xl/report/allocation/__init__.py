"""The sheets about orders."""
