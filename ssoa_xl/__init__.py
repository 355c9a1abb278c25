"""Choose sustainable suppliers and split orders among them."""
