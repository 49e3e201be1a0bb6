"""The structure and the style of the source. Each check is also given a small false sample to reject."""

import inspect
import re
import shutil
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import pytest

import automata
from automata import api
from tests.helpers import source_checks as checks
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
# The names that several files or classes share, each with the role that they all play.
SHARED_FILE_NAMES = {
    "printing": "writes its layer's formulas as text and TeX",
    "proving": "the way in to a prover, which chooses the method",
    "algebra": "exact algebra on series, in one variable and in several",
    "guess": "proposes a denominator, in one variable and in several",
    "proof": "checks that denominator, in one variable and in several",
}
SHARED_CLASS_NAMES = {}

PACKAGE_ONLY, TESTS_ONLY, BOTH = ("automata",), ("tests",), ("automata", "tests")
CHECKS = {
    "imports run one way": (partial(checks.upward_imports, layers=LAYERS), PACKAGE_ONLY),
    "no import cycle": (checks.import_cycles, PACKAGE_ONLY),
    "no product with a truth value": (checks.products_with_truth, PACKAGE_ONLY),
    "no nested conditional": (checks.nested_conditionals, PACKAGE_ONLY),
    "the command line does not pry": (checks.prying_in_the_command_line, PACKAGE_ONLY),
    "the warning filters are left alone": (checks.changes_to_warning_filters, PACKAGE_ONLY),
    "no test imports another": (checks.imports_between_tests, TESTS_ONLY),
    "one way to outside data": (checks.other_ways_to_outside_data, TESTS_ONLY),
    "the tests mirror the package": (checks.unmirrored_folders, BOTH),
    "file names are unique": (partial(checks.shared_file_names, allowed=SHARED_FILE_NAMES), PACKAGE_ONLY),
    "class names are unique": (partial(checks.shared_class_names, allowed=SHARED_CLASS_NAMES), PACKAGE_ONLY),
}


@cache
def source(folder):
    paths = sorted((ROOT / folder).rglob("*.py"))
    return checks.parsed({path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in paths})


@pytest.mark.parametrize("rule", CHECKS)
def test_the_source(rule):
    check, folders = CHECKS[rule]
    faults = check({path: tree for folder in folders for path, tree in source(folder).items()})
    assert not faults, "\n".join(faults)


A, B, CLI = "automata/tiles/a.py", "automata/tiles/b.py", "automata/cli/a.py"


@pytest.mark.parametrize(
    ("check", "sample"),
    [
        (CHECKS["imports run one way"][0], {A: "def f():\n  from automata.digraph import graph"}),
        (CHECKS["imports run one way"][0], {"automata/formats/a.py": "import automata.counting.terms"}),
        (checks.import_cycles, {A: "from automata.tiles import b", B: "def f():\n  from automata.tiles.a import g"}),
        (checks.products_with_truth, {A: "text = 's' * (n > 1)"}),
        (checks.products_with_truth, {A: "status = 3 * any(rows)"}),
        (checks.products_with_truth, {A: "def f(pages: bool):\n  return [PAGE] * pages"}),
        (checks.products_with_truth, {A: "def f():\n  mixed = of == 'mixed'\n  return 'words' * mixed"}),
        (checks.products_with_truth, {A: "class C:\n  closed: bool", B: "size = 2 * graph.closed"}),
        (checks.nested_conditionals, {A: "x = 3 if a else 0 if b else 1"}),
        (checks.nested_conditionals, {A: "x = f(1 if a else 2) if b else 3"}),
        (checks.prying_in_the_command_line, {CLI: "graph._graph"}),
        (checks.prying_in_the_command_line, {CLI: "getattr(result, 'outcome', None)"}),
        (checks.prying_in_the_command_line, {CLI: "from automata.api.digraph import _marks"}),
        (checks.changes_to_warning_filters, {CLI: "with warnings.catch_warnings(): pass"}),
        (checks.changes_to_warning_filters, {A: "warnings.filterwarnings('ignore')"}),
        (checks.imports_between_tests, {"tests/cli/test_a.py": "from tests.cli.test_b import CASES"}),
        (checks.other_ways_to_outside_data, {"tests/test_a.py": "os.environ.get('AUTOMATA_OEIS_DATA')"}),
        (checks.unmirrored_folders, {A: ""}),
        (checks.unmirrored_folders, {A: "", "tests/tiles/test_a.py": "", "tests/misc/test_b.py": ""}),
        (checks.shared_file_names, {A: "", CLI: ""}),
        (partial(checks.shared_file_names, allowed=["a"]), {A: ""}),
        (checks.shared_class_names, {A: "class Table: ...", B: "class Table: ..."}),
    ],
)
def test_a_false_sample_has_its_one_fault(check, sample):
    assert len(check(checks.parsed(sample))) == 1


def test_the_checker_imports_no_search():
    source = (PACKAGE / "matching" / "verify.py").read_text(encoding="utf-8")
    assert not [
        name for name in ("search", "isomorphism", "pairing", "partition", "reduce") if f".{name} import" in source
    ]


def test_the_manual_has_these_layers_and_names_files_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert [re.findall(r"\w+", row) for row in re.findall(r"^\| (`.*?) \|", page, re.MULTILINE)] == LAYERS
    named = re.findall(r"`([\w/]+(?:\.py|/))`", page)
    assert [path for path in named if not (PACKAGE / path).exists() and not (ROOT / path).exists()] == []


def test_the_package_offers_the_public_names_and_documents_them():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert automata.__all__ == api.__all__
    for name in api.__all__:
        assert inspect.getdoc(getattr(automata, name))
        assert f"`{name}" in manual
    assert not hasattr(automata, "Graph")


def test_it_survives_the_top_level_file_being_overwritten():
    """As installing automata-lib does, which also owns five sub-packages."""
    assert not {"base", "fa", "pda", "regex", "tm"} & {layer for row in LAYERS for layer in row}
    shutil.copytree(PACKAGE, "automata", ignore=shutil.ignore_patterns("__pycache__"))
    Path("automata/__init__.py").write_text("")
    command = [sys.executable, "-m", "automata", "count", "--tiles", "1,101", "--n", "4"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "25\n"
