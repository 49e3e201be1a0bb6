"""The formulas of a saved certificate."""

from automata.language.affine import Affine, OutsideError, affine
from automata.language.parser import Parser
from automata.language.scanner import Scanner
from automata.support.limits import Limits
from automata.tiles.tile_formulas import read_node

__all__ = ["OutsideError", "read_formula", "read_node"]


def read_formula(text: str, letters: str, limits: Limits) -> Affine:
    scanner = Scanner(text, limits=limits)
    tree = Parser(scanner, letters).formula()
    scanner.finish(f"A formula here is affine in {', '.join(letters)}.")
    return affine(tree, scanner)
