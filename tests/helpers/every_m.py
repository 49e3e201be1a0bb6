"""For the tests of proofs for every m: results that several files read, and a second solver."""

import shutil
import subprocess
from functools import cache

import pytest

from automata.api import check_certificate, check_lemma

# The machine may be busy, and no test depends on the clock.
AMPLE = 3000


@cache
def lemma(number):
    return check_lemma(number, "all", timeout=AMPLE)


def checked(data):
    return check_certificate(data, timeout=AMPLE)


def at(data, path):
    """The part of some JSON data that these keys and places, between spaces, lead to."""
    for step in path.split():
        data = data[int(step) if isinstance(data, list) else step]
    return data


def flat(text):
    """The text with its lines joined."""
    return " ".join(str(text).split())


def cvc5_answers(script):
    cvc5 = pytest.importorskip("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("incremental", "true")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "proof")
    answers = []
    while not (command := parser.nextCommand()).isNull():
        answers += command.invoke(solver, parser.getSymbolManager()).split()
    return answers


def assert_compiles(result):
    """Its LaTeX compiles, and stays within the margins."""
    if not shutil.which("pdflatex"):
        pytest.skip("needs TeX")
    result.save("proof.tex")
    run = subprocess.run(["pdflatex", "-halt-on-error", "proof.tex"], capture_output=True, stdin=subprocess.DEVNULL)
    assert run.returncode == 0 and b"Overfull" not in run.stdout
