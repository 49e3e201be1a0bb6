"""A document says the same in each form, and a user's text stays text."""

import shutil
import subprocess
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from automata.support.document import (
    Displayed,
    Document,
    Heading,
    Items,
    Table,
    Verbatim,
    formula,
    prose,
    short_table,
)

AWKWARD = r"[<b>&amp; $x^2$ 50% #1 {a_b \end{document} ~ é μ ≠"


def everywhere(text):
    return Document(
        Heading(text), text, prose("See %s.", text), Table([text], [[text], [text]]), Items([text]), Verbatim(text)
    )


def test_each_block_as_text():
    page = Document(
        Heading("Title"),
        prose("It holds for $n ≥ 2$ and %s:", Fraction(5, 2)),
        Displayed(formula("a(n) = 2^n")),
        Heading("Part"),
        Table(["n", "blank", "a(n)"], [(1, "", 2), (100, "", 3)]).without_blank_columns(),
        Items(["one two three four"]),
        width=16,
    )
    assert page.text().split("\n") == [
        *("Title", "", "It holds for", "n ≥ 2 and 5/2:", "  a(n) = 2^n", "", "Part", "----"),
        *("  n    a(n)", "  1    2", "  100  3", "  - one two", "    three four"),
    ]


def test_a_users_text_stays_text_in_html():
    root = ElementTree.fromstring(f"<div>{everywhere(AWKWARD).html()}</div>")
    assert "".join(root.itertext()).count(AWKWARD) == 8
    assert formula("0 < k^2 & ~~0").html.startswith("0 &lt; <i>k</i><sup>2</sup> &amp; <sup>2</sup><span")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_users_text_stays_text_in_tex(tmp_path):
    page = Document(*everywhere(AWKWARD).blocks, Displayed(formula("μ(n) ≥ 2^{m+1}, m ≡ 1 (mod 3)")), Items([]))
    assert page.tex().count(r"\end{document}") == 1
    (tmp_path / "page.tex").write_text(page.tex(), encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "page"], cwd=tmp_path, capture_output=True, input=b"")
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-600:]


def test_long_numbers_are_whole_unless_the_table_is_short():
    assert Document(Table([], [[10**5000]])).text() == "  1" + "0" * 5000
    table = short_table(["n"], ([10**5000] for _ in range(1000)))
    assert len(table.rows) == 31 and len(table.rows[0][0]) < 200 and table.rows[-1] == ["…"]
    assert Document(short_table(["n"], [])).html() == ""
