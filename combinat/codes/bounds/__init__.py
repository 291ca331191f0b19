"""Bounds on the largest code of a given length."""
