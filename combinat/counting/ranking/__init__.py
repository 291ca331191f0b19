"""Numbering the words of one length."""
