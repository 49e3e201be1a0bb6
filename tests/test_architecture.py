import ast
import inspect
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import automata
from automata import api
from tests.helpers.oracles import ROOT

PACKAGE = ROOT / "automata"
LAYERS = [
    ["support"],
    ["language"],
    ["tiles"],
    ["digraph"],
    ["problems"],
    ["formats", "counting"],
    ["series", "objects", "matching"],
    ["claims"],
    ["generating"],
    ["questions"],
    ["analysis", "drawing"],
    ["every_m"],
    ["paper"],
    ["explorer"],
    ["api"],
    ["cli"],
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}


def imported(path):
    """The sub-packages that a file imports, at any depth."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "Imports are absolute"
            names = (f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".") for alias in node.names)
            yield from (name[1] for name in names if name[0] == "automata")


@pytest.mark.parametrize("path", sorted(PACKAGE.glob("*/**/*.py")), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_imports_run_one_way(path):
    own = path.relative_to(PACKAGE).parts[0]
    assert all(other == own or RANK[other] < RANK[own] for other in imported(path))


def test_the_checker_imports_no_search():
    source = (PACKAGE / "matching" / "verify.py").read_text(encoding="utf-8")
    assert not [
        name for name in ("search", "isomorphism", "pairing", "partition", "reduce") if f".{name} import" in source
    ]


def test_the_package_offers_the_public_names_and_documents_them():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert automata.__all__ == api.__all__
    for name in api.__all__:
        assert inspect.getdoc(getattr(automata, name))
        assert f"`{name}" in manual
    assert not hasattr(automata, "Graph")


def test_it_survives_the_top_level_file_being_overwritten():
    """As installing automata-lib does, which also owns five sub-packages."""
    assert not {"base", "fa", "pda", "regex", "tm"} & RANK.keys()
    shutil.copytree(PACKAGE, "automata", ignore=shutil.ignore_patterns("__pycache__"))
    Path("automata/__init__.py").write_text("")
    command = [sys.executable, "-m", "automata", "count", "--tiles", "1,101", "--n", "4"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "25\n"
