"""Contextual deletion channels, their capacity, and proofs about them."""
