"""A script that renders the DOT on its standard input with the Graphviz inside pygraphviz.

It runs in a process of its own, where Ctrl-C can stop it, a crash cannot take the caller along,
and what Graphviz prints can be read.
"""

import sys

NO_PYGRAPHVIZ, NO_FONTS = 70, 71


def main(engine: str, kind: str, *settings: str) -> int:
    try:
        from pygraphviz import AGraph
    except ImportError:
        return NO_PYGRAPHVIZ
    # No graph is made from a string, which pygraphviz would pass through a temporary file on a disk that may be full.
    if kind in ("png", "pdf", "svg:cairo"):
        # Without fonts every letter is drawn as the same box, and Graphviz does not complain.
        images = set()
        for letter in "ab":
            probe = AGraph()
            probe.add_node(letter, fontname="Times")
            images.add(probe.draw(format="png", prog="dot"))
        if len(images) == 1:
            return NO_FONTS
    graph = AGraph()
    graph.read(sys.stdin.buffer)
    graph.graph_attr.update(setting.split("=") for setting in settings)
    sys.stdout.buffer.write(graph.draw(format=kind, prog=engine))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
