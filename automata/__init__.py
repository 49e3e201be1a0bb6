"""Metatile digraphs of comb and fence tilings: exact counts, proofs and figures.

The names are those of `automata.api`, loaded on first use so that the command starts at once.
Nothing else may live here, since installing automata-lib overwrites this file.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from automata.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name == "__all__" or (not name.startswith("_") and name in import_module("automata.api").__all__):
            return getattr(import_module("automata.api"), name)
        raise AttributeError(f"module 'automata' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(import_module("automata.api").__all__)
