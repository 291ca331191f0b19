"""Pools: strands that stand alone, and reads of them in any order. See docs/reads.md."""
