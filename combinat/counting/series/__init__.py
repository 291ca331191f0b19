"""Generating functions, and the counts that they give."""
