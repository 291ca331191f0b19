"""The paper's constructions, part by part, with the repairs listed in docs/paper.md.

The names in each module's `__all__` are public.
"""
