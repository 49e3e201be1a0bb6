"""The polyominoes that have names, and the loose ways of writing them."""

import re

from automata.tiles import loose

# Each letter lies on its side where that makes it run along the strip.
SHAPES = {
    "square": "1",
    "domino": "11",
    "I3": "111",
    "L3": "11/10",
    "I4": "1111",
    "O4": "11/11",
    "T4": "111/010",
    "S4": "011/110",
    "Z4": "110/011",
    "L4": "111/100",
    "J4": "111/001",
    "F5": "011/110/010",
    "I5": "11111",
    "L5": "1111/1000",
    "N5": "1100/0111",
    "P5": "111/011",
    "T5": "111/010/010",
    "U5": "101/111",
    "V5": "100/100/111",
    "W5": "100/110/011",
    "X5": "010/111/010",
    "Y5": "1111/0100",
    "Z5": "110/010/011",
}
FAMILIES = {
    "trominoes": ("I3", "L3"),
    "tetrominoes": ("I4", "O4", "T4", "S4", "L4"),
    "pentominoes": tuple(name for name in SHAPES if name.endswith("5")),
}

_SIZES = {"tr": 3, "tri": 3, "tetr": 4, "pent": 5}
_OMINO = "(tri?|tetr|pent)[oi]mino(?:e?s)?"
_LETTERS = {"straight": "I", "right": "L", "bent": "L", "square": "O", "skew": "S"}
_SYNONYMS = {"monomers?|cubes?": "square", "dimers?": "domino", "v3": "L3"}


def strict_piece(text: str) -> str:
    """One piece, without its name, in the spelling that the parser reads.

    >>> [strict_piece(text) for text in ("2*Dominoes", "T-tetromino@Fixed", "l3", "2 × 3", "Pentomino")]
    ['2*domino', 'T4@fixed', 'L3', '2x3', 'pentominoes']
    """
    text = loose.strict_tile(re.sub(r"(?<=[0-9]) ?(?:[xX×]|\\times) ?(?=[0-9])", "x", text))

    def word(pattern: str) -> re.Pattern[str]:
        return re.compile(rf"(?i)(?<![^\W_])(?:{pattern})(?![^\W_])")

    def single(found: re.Match[str]) -> str:
        return f"{_LETTERS.get(found[1].lower(), found[1])}{_SIZES[found[2].lower()]}"

    text = word(f"([a-z]|{'|'.join(_LETTERS)})[- ]?{_OMINO}").sub(single, text)
    text = word(_OMINO).sub(lambda found: list(FAMILIES)[_SIZES[found[1].lower()] - 3], text)
    text = word("([a-ln-z])[_-]?([0-9]+)s?").sub(lambda found: found[1].upper() + found[2], text)
    for pattern, name in _SYNONYMS.items():
        text = word(pattern).sub(name, text)
    return re.sub("@.*", lambda found: found[0].lower(), text)
