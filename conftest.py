import compileall
import gc

import pytest


def pytest_configure(config):
    """Many tests start a process, which would compile the package anew wherever Python is told to keep no bytecode."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(config.rootpath / "automata", quiet=2)


def pytest_collection_finish():
    """The collected tests last to the end, so searching them for garbage again and again would only take time."""
    gc.freeze()


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    """Tests and docstring examples write their files here, and not in the checkout."""
    monkeypatch.chdir(tmp_path)
