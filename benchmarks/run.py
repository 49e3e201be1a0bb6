"""Run us and each peer on the same input, check that the answers agree, and print a table.

python benchmarks/run.py               every row but the records
python benchmarks/run.py counts far    only these rows
"""

import importlib
import sys

from harness import HERE, Missing


def found(listed):
    """The generators of rows that the topics list under this name."""
    topics = (importlib.import_module(path.stem) for path in sorted(HERE.glob("*.py")))
    return {rows.__name__: rows for topic in topics for rows in getattr(topic, listed, ())}


def main(names):
    usual, records = found("ROWS"), found("RECORDS")
    known = usual | records
    if not set(names) <= known.keys():
        sys.exit(f"{__doc__}\nThe rows are {', '.join(usual)}.\nThe records are {', '.join(records)}.")
    print("| Work | Ours | Peer | Ratio |\n|---|---|---|---|")
    for name in names or usual:
        try:
            for cells in known[name]():
                print(f"| {' | '.join(map(str, cells))} |", flush=True)
        except Missing as reason:
            print(f"| {name} | | skipped: {reason} | |")


if __name__ == "__main__":
    main(sys.argv[1:])
