"""Finite automata and transducers."""
