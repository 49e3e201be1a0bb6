"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import json
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import Any

from automata.support.errors import InputError
from automata.support.integers import brief, from_decimal
from automata.support.limits import Limits, require

PathLike = str | os.PathLike[str]
Content = Iterable[str | bytes]

# The UTF-32 marks come first because the little-endian one begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Parsed into Python objects, a text takes about this many times its size.
_EXPANSION = 10


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, with every kind of line end turned into a newline.

    A byte of some other code page becomes U+FFFD. That is harmless in a comment; the parsers
    refuse it elsewhere, so that no code page is ever guessed.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    text = data.decode(encoding, errors="replace").replace("\ufeff", "").rstrip("\x1a")
    return re.sub("\r+\n|\r", "\n", text)


def require_decoded(text: str, where: str) -> None:
    """Refuse text in which `decode` met a byte that it could not read."""
    if "\ufffd" in text:
        raise InputError(f"{where} has a character that is not UTF-8. Save the file as UTF-8.")


def read_text(path: PathLike, limits: Limits) -> str:
    """Read a file, or standard input for ``-``."""
    blocks: list[bytes] = []
    size = 0
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            while block := file.read(1 << 20):
                blocks.append(block)
                size += len(block)
                require(limits, "max_memory", size * _EXPANSION, f"Reading {path}")
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {_cause(error)}. Check the path.") from None
    return decode(b"".join(blocks))


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the number and the text of each line that holds more than a ``#`` comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if content := line.partition("#")[0].strip():
            require_decoded(content, f"Line {number}")
            yield number, content


def parse_json(text: str) -> Any:
    """Parse JSON with no number rounded and no repeated key lost."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(fields := dict(pairs)) < len(pairs):
            keys = sorted(key for key, _ in pairs)
            twice = next(key for key, after in pairwise(keys) if key == after)
            raise InputError(f'The JSON has the key "{brief(twice)}" twice in one object. Remove one.')
        return fields

    require_decoded(text, "The JSON")
    try:
        return json.loads(text, parse_int=from_decimal, parse_float=Decimal, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise InputError(
            f"This is not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}. "
            "Mend that place, or write the file again."
        ) from None
    except (RecursionError, ArithmeticError):
        raise InputError("The JSON is nested too deeply or has an absurd number. Write it again.") from None


def write_files(contents: Mapping[PathLike, Content]) -> None:
    """Write several files. None of them replaces an old one until all are complete."""
    staged: dict[Path, Path] = {}
    path: PathLike = ""
    try:
        for path, content in contents.items():
            if os.path.exists(path) and not os.path.isfile(path):
                _pour(content, Path(path))  # A pipe or a device cannot be replaced.
                continue
            target = Path(os.path.realpath(path))
            draft = target.with_name(f".automata-{secrets.token_hex(8)}.tmp")
            staged[draft] = target
            _pour(content, draft)
            if target.exists():
                shutil.copymode(target, draft)
        for draft, path in staged.items():
            draft.replace(path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {_cause(error)}. Choose a file in a folder that exists and has room."
        ) from None
    finally:
        for draft in staged:
            if os.path.exists(draft):
                draft.unlink()


def make_folder(path: PathLike) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {path}: {_cause(error)}. Choose another.") from None


def _pour(content: Content, path: Path) -> None:
    with path.open("wb") as file:
        for piece in content:
            file.write(piece.encode() if isinstance(piece, str) else piece)


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
