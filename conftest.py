"""The examples in docstrings may use `avoid` without importing it."""

import pytest

import combinat


@pytest.fixture(autouse=True)
def _avoid_in_examples(doctest_namespace):
    doctest_namespace["avoid"] = combinat.avoid
