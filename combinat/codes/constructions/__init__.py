"""The paper's constructions, part by part, with the repairs listed in docs/paper.md.

docs/api.md lists the names that are public.
"""
