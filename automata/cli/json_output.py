"""JSON as it is printed: on one line, but for a list that may be too long to hold."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Streamed:
    """A list in JSON data whose items are printed as they come, one to a line."""

    items: Iterable[Any]


def json_pieces(data: Any) -> Iterator[str]:
    """The text of JSON data, piece by piece.

    >>> print("".join(json_pieces({"first_n": 0, "terms": Streamed(iter("12"))})))
    {"first_n": 0, "terms": [
      "1",
      "2"
    ]}
    """
    if not _streams(data):
        yield json.dumps(data)
    elif isinstance(data, Streamed):
        yield "["
        for separator, item in separated(data.items, ","):
            yield f"{separator}\n  {json.dumps(item)}"
        yield "\n]"
    elif isinstance(data, dict):
        yield "{"
        for separator, (key, value) in separated(data.items(), ", "):
            yield f"{separator}{json.dumps(key)}: "
            yield from json_pieces(value)
        yield "}"
    else:
        yield "["
        for separator, item in separated(data, ", "):
            yield separator
            yield from json_pieces(item)
        yield "]"


def _streams(data: Any) -> bool:
    """Whether the data has a `Streamed` list. The items of a list are all alike, so the first speaks for them."""
    if isinstance(data, dict):
        return any(map(_streams, data.values()))
    if isinstance(data, list):
        return any(map(_streams, data[:1]))
    return isinstance(data, Streamed)


def gathered(data: dict[str, Any]) -> dict[str, Any]:
    """The same object, with the work behind each of its streamed lists done now."""
    return {key: Streamed(list(value.items)) if isinstance(value, Streamed) else value for key, value in data.items()}


def separated(items: Iterable[Any], separator: str) -> Iterator[tuple[str, Any]]:
    """Each item, after the text that parts it from the one before."""
    before = ""
    for item in items:
        yield before, item
        before = separator
