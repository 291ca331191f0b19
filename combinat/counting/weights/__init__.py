"""Counting words by a weight: composition, occurrences, durations and probabilities."""
