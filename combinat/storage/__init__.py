"""Encoded files: their container, manifest and layout."""
