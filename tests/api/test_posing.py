"""A problem's options mean the same in the library as on the command line."""

from pathlib import Path

import pytest

from automata.api import InputError
from automata.api.posing import OPTIONS, pose
from automata.cli.main import automata


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ({"tiles": "domino", "rows": "3", "step": "2"}, [1, 3, 11, 41, 153]),
        ({"--W": "-1..1", "ring": True, "offset": 3}, [6, 9, 13, 20, 31]),
        ({"Q": "1", "step": "m", "m": "2", "quotient": True, "condense": False}, [1, 3, 8, 21, 55]),
        ({"parts": "1,2,4", "of": "metatiles"}, [0, 1, 1, 0, 1]),
        ({"graph": "path.csv", "undirected": True, "closed": True}, [3, 0, 4, 0, 8]),
        ({"graph": "path.csv", "undirected": True, "closed": True, "from": "a"}, [1, 0, 1, 0, 2]),
        ({"graph": "path.csv", "weight": "none", "from": "a", "to-any": True}, [1, 1, 1, 0, 0]),
    ],
)
@pytest.mark.filterwarnings("ignore:No tile depends on m")
def test_known_counts_by_both_routes(cli, options, counts):
    Path("path.csv").write_text("a,b\nb,c\n")
    digraph, keywords = pose(options)
    assert digraph.counts(4, **keywords) == counts
    flags = [
        f"--{name.lstrip('-')}" + ("" if value is True else f"={value}") for name, value in options.items() if value
    ]
    assert cli("count --upto 4 --json", *flags).json["terms"] == list(map(str, counts))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give one of tiles"),
        ({"tiles": "domino", "row": 3}, "Did you mean rows"),
        ({"tiles": "h", "W": "0"}, "only one of"),
        ({"W": "0", "displacements": "1"}, "given twice"),
        ({"W": "0", "slots": 2}, "slots does not go with"),
        ({"tiles": "h", "ring": "false"}, "on or off"),
        ({"tiles": "h", "step": "0"}, "at least 1"),
        ({"tiles": "h", "weight": "cost"}, "only with graph"),
    ],
)
def test_no_option_is_ignored(options, message):
    with pytest.raises(InputError, match=message):
        pose(options)


def test_it_knows_every_option_of_a_problem():
    """These are the options that all the commands on one problem share, apart from the limits and the output."""
    shared = set.intersection(*({p.name for p in automata.commands[name].params} for name in ("build", "count", "gf")))
    assert {name for name in shared if not name.startswith("max_")} - set(OPTIONS) == {"as_json"}
