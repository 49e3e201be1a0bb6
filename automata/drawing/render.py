"""Running Graphviz: for images, and for the positions of a scene that has none."""

import hashlib
import html
import json
import math
import re
import struct
import subprocess
import sys
import zlib
from dataclasses import replace

from automata.drawing import graphviz_process
from automata.drawing.dot_writer import engine_of, to_print
from automata.drawing.scene import Scene
from automata.drawing.text import plain
from automata.support.errors import AutomataError
from automata.support.integers import brief

# Cairo bends letters to fit whole pixels, so an SVG is drawn this many times too large and then shrunk.
_SVG_ZOOM = 10
_PNG_DPI, _MOST_PIXELS = 300, 6000


def _settings(scene: Scene, kind: str) -> list[str]:
    if kind == "png":
        paper = scene.paper()
        return [f"dpi={min(_PNG_DPI, _MOST_PIXELS * 72 / max(paper.real, paper.imag, 1)):.4f}"]
    if kind == "svg:cairo":
        return [f"dpi={72 * _SVG_ZOOM}"]
    return []


def _run(scene: Scene, kind: str) -> bytes | None:
    """What Graphviz writes in this format, or None if the fonts or the renderer for it are missing."""
    source = to_print(scene).encode()
    command = [sys.executable, "-P", graphviz_process.__file__, engine_of(scene), kind, *_settings(scene, kind)]
    result = subprocess.run(command, input=source, capture_output=True, check=False)
    if result.returncode == graphviz_process.NO_FONTS:
        return None
    if result.returncode == graphviz_process.NO_PYGRAPHVIZ:
        return None if kind == "svg:cairo" else _run_system_dot(source, kind)
    # A label that Graphviz cannot read is reported only on standard error.
    complaints = result.stderr.decode(errors="replace").strip()
    if result.returncode or not result.stdout or re.search("^Error", complaints, re.MULTILINE):
        raise AutomataError(
            f"Graphviz could not draw this: {brief(complaints, 300) or 'it stopped'}. "
            "Draw a smaller view, or save it as .dot."
        )
    return result.stdout


def _run_system_dot(source: bytes, kind: str) -> bytes:
    import graphviz

    try:
        return bytes(graphviz.pipe("dot", kind, source, quiet=True))
    except (graphviz.ExecutableNotFound, graphviz.CalledProcessError):
        raise AutomataError("There is no working Graphviz to draw with. Run: pip install 'pygraphviz>=2'") from None


def _with_fonts(scene: Scene, kind: str) -> bytes:
    if (image := _run(scene, kind)) is None:
        raise AutomataError(
            f"This machine has no fonts, so the labels in a {kind.upper()} would be empty boxes. "
            "Install one (on Debian, fonts-liberation), or save as .svg or .tex."
        )
    return image


def to_png(scene: Scene) -> bytes:
    """A chunk after the header gives the dots to a metre, from which LaTeX and others know the size in print."""
    image = _with_fonts(scene, "png")
    density = round(int.from_bytes(image[16:20]) / scene.paper().real * 72 / 0.0254)
    chunk = b"pHYs" + struct.pack(">IIB", density, density, 1)
    return image[:33] + struct.pack(">I", 9) + chunk + struct.pack(">I", zlib.crc32(chunk)) + image[33:]


def to_pdf(scene: Scene) -> bytes:
    """The date is blanked, at equal length for the sake of the file's index, so that runs give equal bytes."""
    # Graphviz rounds a page to whole points, and a picture must not come out wider than was asked.
    scene = replace(scene, width=scene.width and math.floor(scene.width))
    return re.sub(rb"/CreationDate \(D:[^)]*\)", lambda date: b" " * len(date[0]), _with_fonts(scene, "pdf"))


def to_svg(scene: Scene) -> str:
    """Letters are outlines, which look alike in every viewer, and the description has the labels as text."""
    if outlined := _run(scene, "svg:cairo"):
        size = r'(?<=[ ]width=")[0-9.]+|(?<=height=")[0-9.]+'
        svg = re.sub(size, lambda side: f"{float(side[0]) / _SVG_ZOOM:g}", outlined.decode(), count=2)
    else:
        svg = _with_fonts(scene, "svg").decode()
    # Ids are global in a notebook's page, so two pictures there must not share any.
    prefix = f"a{hashlib.sha256(svg.encode()).hexdigest()[:6]}-"
    svg = re.sub(r"<[^>]*>", lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", tag[0]), svg)
    texts = dict.fromkeys(map(plain, scene.texts()))
    description = f"\n<desc>{html.escape('; '.join(texts))}</desc>"
    return re.sub("<svg[^>]*>", lambda tag: tag[0] + description, svg, count=1)


def placed(scene: Scene) -> Scene:
    """The scene with the positions that Graphviz gives it."""
    if scene.placed:
        return scene
    drawn = json.loads(_with_fonts(scene, "json0"))
    shapes = {shape["name"]: shape for shape in drawn["objects"]}
    nodes = []
    for number, node in enumerate(scene.nodes):
        shape = shapes[f"n{number}"]
        size = 72 * complex(float(shape["width"]), float(shape["height"])) - 2 * node.rim
        nodes.append(replace(node, at=_point(shape["pos"]), size=size))
    # Graphviz lists edges by their ends, and parallel ones in the order given.
    courses: dict[tuple[str, str], list[dict[str, str]]] = {}
    for course in reversed(drawn["edges"]):
        ends = drawn["objects"][course["tail"]]["name"], drawn["objects"][course["head"]]["name"]
        courses.setdefault(ends, []).append(course)
    edges = []
    for number, edge in enumerate(scene.edges):
        course = courses[f"start{number}" if edge.source is None else f"n{edge.source}", f"n{edge.target}"].pop()
        tip, *curve = map(_point, course["pos"].removeprefix("e,").split())
        edges.append(replace(edge, curve=tuple(curve), tip=tip, text_at=_point(course.get("lp", "0,0"))))
    return Scene(tuple(nodes), tuple(edges))


def _point(text: str) -> complex:
    return complex(*map(float, text.split(",")))
