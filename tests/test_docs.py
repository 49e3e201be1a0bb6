"""The manual's commands run, and print what it says. Its Python examples run as doctests."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

from automata import api
from automata.api import Limits
from automata.cli.main import automata
from automata.paper.lemmas import for_every_m
from tests.helpers.oracles import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "figures" / "index.md"]
TEXTS = {page: page.read_text(encoding="utf-8") for page in PAGES}
PROOFS = {}


@pytest.fixture(autouse=True)
def each_lemma_proved_once(monkeypatch):
    """Several pages prove the same lemma for every m, which takes seconds."""
    search = for_every_m.prove_lemma

    def remembered(family, span, *settings):
        if (family, span) not in PROOFS:
            PROOFS[family, span] = search(family, span, *settings)
        return PROOFS[family, span]

    monkeypatch.setattr(for_every_m, "prove_lemma", remembered)


@pytest.mark.parametrize("page", [page for page in PAGES if "```console" in TEXTS[page]], ids=lambda page: page.name)
def test_commands(page, cli):
    """A line of three dots stands for any output."""
    for block in re.findall("```console\n(.*?)```", TEXTS[page], re.DOTALL):
        for entry in block.split("$ automata ")[1:]:
            line, _, expected = entry.partition("\n")
            line, target = re.fullmatch(r"(.*?)(?: > ([\w.-]+))?", line).groups()
            outcome = cli(line)
            if target:
                Path(target).write_text(outcome.out, encoding="utf-8")
            printed = outcome.err + ("" if target else outcome.out)
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert doctest.OutputChecker().check_output(expected, printed, flags), f"{line}\n{printed}"


@pytest.mark.parametrize("command", [automata, *automata.commands.values()], ids=lambda command: command.name)
def test_the_examples_in_the_help(command, cli):
    lines = re.findall("^ +automata (.*)", command.help, re.MULTILINE)
    assert lines and [cli(line).status for line in lines] == [0] * len(lines)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([\w./-]+\.\w+)", TEXTS[page])
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, section in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", TEXTS[page]):
        headings = re.findall("^#+ (.*)", TEXTS[(page.parent / target).resolve() if target else page], re.MULTILINE)
        assert section in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], target


def test_every_option_and_limit_is_in_the_manual():
    manual = "".join(TEXTS.values())
    flags = {flag for command in automata.commands.values() for param in command.params for flag in param.opts}
    assert [flag for flag in flags if flag.startswith("--") and not re.search(f"{flag}\\b", manual)] == []
    for name, value in vars(Limits()).items():
        assert f"| `--{name.replace('_', '-')}` | {value:,} |" in manual


def test_the_library_page_gives_each_calls_arguments():
    page = TEXTS[ROOT / "docs" / "library.md"]
    owners = (api.Digraph, api.TileSet, api.GeneratingFunction, api.Bijection)
    calls = [getattr(api, name) for name in api.__all__ if name.islower()]
    calls += [call for owner in owners for name, call in inspect.getmembers(owner, callable) if name[0] != "_"]
    for call in (call for call in calls if call.__name__ != "to_dict"):
        listed = re.findall(rf"[`.]{call.__name__}\(([^)]*)\)`", page)
        arguments = [key for key in inspect.signature(call).parameters if key not in ("self", "limits", "workers")]
        assert arguments in [re.findall(r"\w+", text) for text in listed], call.__name__


def test_every_benchmark_is_on_its_page():
    """The runner names them all when it is given one that it does not know."""
    usage = subprocess.run([sys.executable, ROOT / "benchmarks" / "run.py", "?"], capture_output=True, text=True).stderr
    names = ", ".join(re.findall(r"^The (?:rows|records) are (.*)\.$", usage, re.MULTILINE)).split(", ")
    assert [name for name in names if f"`{name}`" not in TEXTS[ROOT / "docs" / "performance.md"]] == [], usage
