"""From cells to a checked study whose values remember their cell."""
