import random

import pytest

from automata.api import Limits, TileSet
from automata.tiles.slot_strings import groups, slot_text
from automata.tiles.tile_formulas import read_node


def test_what_is_printed_is_read_back():
    generator = random.Random(0)
    for _ in range(100):
        blocks = generator.choices(["0", "1", "01", "001", "0110"], k=4)
        string = "1" + "".join(block * generator.randrange(13) for block in blocks) + "1"
        assert "".join(digits * int(exponent or 1) for digits, exponent in groups(string)) == string
        (tile,) = TileSet.parse(slot_text(string, bars=1), slots=2).tiles
        assert (tile.string, tile.start) == (string, 1)


@pytest.mark.parametrize("name", ["0", "~0", "(~01)^p", "~~0^{2p}1", "0011(01)^{m-p}0^{12}1^m", "01^12"])
def test_a_family_of_nodes_is_printed_as_it_was_read(name):
    bars, runs = read_node(name, "mp", Limits())
    assert slot_text(runs, bars) == name
