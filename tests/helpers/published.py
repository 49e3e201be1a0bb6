"""Entries of the OEIS (oeis.org, CC BY-SA 4.0), which are kept outside the repository.

AUTOMATA_OEIS_DATA names their folder, or a file in it. Each line of a file is a JSON object, with the entry's ``id``
and the ``options`` that count it. In oeis.jsonl and oeis-boards.jsonl it also has ``first_n`` with ``terms``, or ``by``
with ``rows``, and perhaps ``signature`` with ``signature_holds``. In oeis-formulas.jsonl it has a formula's ``line``,
its ``kind``, and ``as_stated``, which says whether it is true.
"""

import json
import os
from pathlib import Path

import pytest

from tests.helpers.oracles import ROOT

_NAMED = Path(os.environ.get("AUTOMATA_OEIS_DATA", ROOT.parent / "shared" / "data"))
FOLDER = _NAMED.parent if _NAMED.is_file() else _NAMED
SKIP_REASON = "Set AUTOMATA_OEIS_DATA to the folder of published sequences"

needs_published = pytest.mark.skipif(not FOLDER.is_dir(), reason=SKIP_REASON)


def published(*names):
    """The cases in these files, one to a line. A file that is missing from a folder that exists is an error."""
    if not FOLDER.is_dir():
        return []
    lines = [line for name in names for line in (FOLDER / name).read_text(encoding="utf-8").splitlines()]
    return [json.loads(line) for line in lines]
