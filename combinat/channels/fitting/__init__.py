"""Estimating a table of runs from reference strands and their reads. See docs/reads.md."""
