"""Alphabets, pattern notation, pattern files and named families."""
