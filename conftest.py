import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    """Tests and docstring examples write their files here, and not in the checkout."""
    monkeypatch.chdir(tmp_path)
