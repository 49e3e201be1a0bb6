"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import importlib
import io
import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import IO, Any

from automata.support.errors import InputError
from automata.support.integers import brief, from_decimal
from automata.support.limits import Limits, require
from automata.support.signals import remove_if_killed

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
# The module that unpacks a file which begins so. The digit in bzip2's mark is its size of block.
_COMPRESSIONS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](?:1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ"}
_MOST_LINKS = 40


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, with every kind of line end turned into a newline.

    A byte of some other code page becomes U+FFFD. That is harmless in a comment; the parsers
    refuse it elsewhere, so that no code page is ever guessed.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    text = data.decode(encoding, errors="replace").replace("\ufeff", "").rstrip("\x1a")
    return re.sub("\r+\n|\r", "\n", text) if "\r" in text else text


def require_decoded(text: str, where: str) -> None:
    """Refuse text in which `decode` met a byte that it could not read."""
    if "\ufffd" in text:
        raise InputError(f"{where} has a character that is not UTF-8. Save the file as UTF-8.")


def read_text(path: PathLike, limits: Limits) -> str:
    return decode(read_bytes(path, limits))


def read_bytes(path: PathLike, limits: Limits) -> bytes:
    """Read a file, or standard input for ``-``."""
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            return _read_within(file, limits, f"Reading {path}")
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {_cause(error)}. Check the path.") from None


def _read_within(file: IO[bytes], limits: Limits, subject: str) -> bytes:
    blocks: list[bytes] = []
    size = 0
    while block := file.read(1 << 20):
        blocks.append(block)
        size += len(block)
        require(limits, "max_memory", size * _EXPANSION, subject)
    return b"".join(blocks)


def unpacked(data: bytes, limits: Limits) -> bytes:
    """What gzip, bzip2 or xz has compressed, or else the data as they are. The limits apply to the result."""
    module = next((name for name, mark in _COMPRESSIONS.items() if re.match(mark, data)), None)
    if module is None:
        return data
    import lzma
    import zlib

    try:
        with importlib.import_module(module).open(io.BytesIO(data)) as file:
            return _read_within(file, limits, "Unpacking this file")
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError("This compressed file is damaged or cut short. Fetch it again.") from None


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
    """Write several files. None of them replaces an old one until all are complete.

    A stream, such as a pipe or whatever standard output goes to, is added to and never replaced.
    """
    staged: dict[Path, Path] = {}
    path: PathLike = ""
    try:
        streams = {}
        for path, content in contents.items():
            _require_replaceable(path)
            if _is_stream(path):
                streams[path] = content
                continue
            target = Path(os.path.realpath(path))
            draft = _draft_in(target.parent)
            staged[draft] = target
            remove_if_killed(draft)
            _pour(content, draft)
        for path, content in streams.items():
            sys.stdout.flush()
            _pour(content, path if (descriptor := _descriptor(path)) is None else os.dup(descriptor))
        for draft, path in staged.items():
            _put_in_place(draft, path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        for draft in staged:
            if os.path.exists(draft):
                draft.unlink()


def require_writable(*paths: PathLike) -> None:
    """Refuse a file that `write_files` could not write, before the work that would fill it.

    >>> require_writable("nowhere/a.tex")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    automata.support.errors.InputError: Cannot write nowhere/a.tex: no such file or directory. Choose a file in...
    """
    for path in paths:
        _require_replaceable(path)
        try:
            # This fails on a name that is too long, and on a loop of links.
            with suppress(FileNotFoundError):
                os.stat(path)
            if not _is_stream(path):
                _try_a_draft(Path(os.path.realpath(path)).parent)
        except (OSError, ValueError) as error:
            raise _cannot_write(path, error) from None


def require_folder(path: PathLike) -> None:
    """The same for a folder, which `make_folder` will make if it is not there."""
    try:
        with suppress(FileNotFoundError):
            os.stat(path)
        nearest = Path(os.path.abspath(path))
        while not os.path.lexists(nearest):
            nearest = nearest.parent
        _try_a_draft(nearest)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot make the folder {path}: {_cause(error)}. Choose another.") from None


def _draft_in(folder: Path) -> Path:
    return folder / f".automata-{os.urandom(8).hex()}.tmp"


def _try_a_draft(folder: Path) -> None:
    """Only trying tells, since permissions do not show a disk that is read-only."""
    draft = _draft_in(folder)
    try:
        draft.touch()
    finally:
        with suppress(OSError):
            draft.unlink()


def _cannot_write(path: PathLike, error: Exception) -> InputError:
    return InputError(f"Cannot write {path}: {_cause(error)}. Choose a file in a folder that exists and has room.")


def _is_stream(path: PathLike) -> bool:
    return _descriptor(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def _require_replaceable(path: PathLike) -> None:
    """Refuse what opening the file for writing would refuse, but renaming a draft would not."""
    if os.path.basename(path) in ("", ".", "..") or os.path.isdir(path):
        raise InputError(f"Cannot write {path}: that names a folder. End it with the name of a file.")
    replaced = os.path.isfile(path) and _descriptor(path) is None
    if replaced and not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError(f"Cannot write {path}: it is read-only. Choose another name, or make it writable.")


def _descriptor(path: PathLike) -> int | None:
    """The open descriptor of this process that a path stands for, as /dev/stdout and /dev/fd/3 do."""
    name = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isdigit() and re.fullmatch(rf"/dev/fd|/proc/{os.getpid()}(/task/\d+)?/fd", os.path.realpath(folder)):
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


def _put_in_place(draft: Path, target: Path) -> None:
    """Rename the draft, unless that would part the file from its other names or from its owner."""
    if target.exists():
        import shutil

        old, new = target.stat(), draft.stat()
        if old.st_nlink > 1 or (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
            shutil.copyfile(draft, target)
            return
        shutil.copymode(target, draft)
    draft.replace(target)


def make_folder(path: PathLike) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {path}: {_cause(error)}. Choose another.") from None


def _pour(content: Content, path: PathLike | int) -> None:
    with open(path, "wb") as file:
        for piece in content:
            file.write(piece.encode() if isinstance(piece, str) else piece)


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
