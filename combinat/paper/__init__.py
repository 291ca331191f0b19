"""The tables and claims of arXiv:2602.05072, recomputed."""
