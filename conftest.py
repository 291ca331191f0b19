"""The examples in docstrings and in the manual may write files, so each gets an empty folder."""

import pytest


@pytest.fixture(autouse=True)
def _examples_in_an_empty_folder(request, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
