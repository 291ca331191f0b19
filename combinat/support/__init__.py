"""Errors, limits, intervals and files: what every other layer stands on."""
