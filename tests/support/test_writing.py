"""Writing a file never loses what was there, unless replacing it was asked for."""

import os
import subprocess
from pathlib import Path

import pytest

from automata.api import InputError
from automata.support.files import write_files

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Needs /dev/stdout, links and POSIX modes")


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "log", "link.dot"])
def test_a_stream_is_added_to(spawn, name):
    Path("log").write_text("earlier\n")
    Path("link.dot").symlink_to("/dev/stdout")
    with open("log", "a") as log:
        assert spawn(f"build --tiles square,domino --dot {name}", stdout=log, stderr=subprocess.DEVNULL).wait() == 0
    text = Path("log").read_text()
    assert text.startswith("earlier\n") and "digraph" in text and text.endswith(f"Wrote {name}\n")


def test_any_open_descriptor_is_a_stream():
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        write_files({f"/dev/fd/{log.fileno()}": ["later\n"]})
    assert Path("log").read_text() == "earlier\nlater\n"


def test_a_read_only_file_is_kept_and_nothing_else_is_written():
    Path("old").write_text("kept")
    Path("old").chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_files({"first": ["new"], "old": ["new"]})
    assert (os.listdir(), Path("old").read_text()) == (["old"], "kept")


@pytest.mark.parametrize("name", ["new.json/", "new.json/.", "."])
def test_the_name_of_a_folder_makes_no_file(cli, name):
    outcome = cli("build --tiles square --dot", name)
    assert (outcome.status, os.listdir()) == (2, []) and "folder" in outcome.err


def test_a_file_keeps_its_other_names_and_its_mode():
    Path("one").write_text("old")
    Path("one").chmod(0o640)
    os.link("one", "two")
    Path("three").symlink_to("one")
    write_files({"three": ["new"]})
    assert (Path("two").read_text(), Path("one").stat().st_mode & 0o777) == ("new", 0o640)
    assert sorted(os.listdir()) == ["one", "three", "two"]
