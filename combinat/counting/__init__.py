"""Counts, generating functions, certified growth rates and ranking."""
