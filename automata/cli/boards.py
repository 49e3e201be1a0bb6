"""The options that choose the board."""

from collections.abc import Mapping
from typing import Any

import click

from automata.cli import options as shared

options = shared.together(
    click.option("--rows", metavar="K", help="Tile a K × n strip with pieces; 2x3 is a prism with that cross-section."),
    click.option("--ring", is_flag=True, help="Close the board's length into a circle."),
    click.option(
        "--wrap",
        type=click.Choice(["length", "rows", "both"]),
        help="Join a strip's ends (as --ring), its top and bottom, or both for a torus.",
    ),
)


def arguments(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The board that these options describe, as arguments for `build`."""
    shared.apart("graph", "rows", "ring", "wrap")
    shared.apart("rows", "slots", "displacements", "differences")
    return {"rows": settings.get("rows"), "wrap": settings.get("wrap"), "ring": bool(settings.get("ring"))}
