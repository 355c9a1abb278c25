"""Weighing criteria and ranking suppliers: arrays in, frozen results out."""
