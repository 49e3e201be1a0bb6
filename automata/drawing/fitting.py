"""Fitting a finished scene to the page: its size, and its colours."""

import math
from dataclasses import dataclass, replace

from automata.drawing.scene import Scene
from automata.drawing.style import Style
from automata.drawing.text import FONT_SIZE, fills_in
from automata.support.notes import Note, warn

# The sizes of the labels in print, in points: the usual one, and the least that is easily read.
TYPE, LEAST_TYPE = 10, 7
_CM = 72 / 2.54
# The text of LaTeX's article class is a little larger than this, with room for a caption.
_USUAL_WIDTH, _USUAL_HEIGHT = 12 * _CM, 17.5 * _CM
# TeX has no length past 575 cm, and a PDF no page past 508 cm.
_LARGEST = 500 * _CM


@dataclass(frozen=True)
class Page:
    """The room for a picture, in points. If it is ``strict``, too tall is better than too wide."""

    width: float
    height: float
    strict: bool

    def room(self, size: float) -> complex:
        """How large a scene may be, if its labels are to have this size."""
        return complex(self.width, self.height) * FONT_SIZE / size

    def type_size(self, extent: complex) -> float:
        """The size of the labels when a scene of this extent is shrunk to fit."""
        room = self.room(1)
        upright = room.imag / extent.imag
        if self.strict and upright < LEAST_TYPE:
            upright = LEAST_TYPE - (LEAST_TYPE - upright) / 8
        return min(TYPE, room.real / extent.real, upright)


def page_of(style: Style) -> Page:
    width = style.width or _USUAL_WIDTH
    return Page(width, max(_USUAL_HEIGHT, 1.3 * width), bool(style.width))


def fitted(scene: Scene, style: Style, for_print: bool) -> Scene:
    """The scene with its size in print, and without colour if that is asked for.

    Given a width, the picture has just that width. Otherwise it shrinks towards the usual page for
    as long as its labels stay legible, and one that is ``for_print`` says if it stays larger.
    """
    extent = scene.size()
    page = page_of(style)
    size = max(page.type_size(extent), LEAST_TYPE)
    if style.width:
        size = min(size, page.room(1).real / extent.real)
    size = min(size, _LARGEST * FONT_SIZE / abs(extent))
    if size < LEAST_TYPE - 0.05:
        needed = math.ceil(10 * extent.real * LEAST_TYPE / FONT_SIZE / _CM) / 10
        cause, mend = "To fit within 500 cm", "Draw a smaller view."
        if abs(extent) * LEAST_TYPE / FONT_SIZE <= _LARGEST:
            cause, mend = "At this width", f"This layout needs {needed:g}cm; give more width, or draw less."
        warn([Note(f"{cause} the labels are {size:.1f} pt, which is below {LEAST_TYPE} pt. {mend}")])
    elif for_print and not style.width and page.type_size(extent) < LEAST_TYPE - 0.05:
        cm = extent * size / FONT_SIZE / _CM
        text = (
            f"With labels of {LEAST_TYPE} pt the picture is {cm.real:.1f} by {cm.imag:.1f} cm, and an article has room "
            f"for {page.width / _CM:g} by {page.height / _CM:g} cm. Set --width, or draw less."
        )
        warn([Note(text)])
    scene = replace(scene, zoom=size / FONT_SIZE, width=style.width)
    return grey(scene) if style.grey else scene


def grey(scene: Scene) -> Scene:
    """Lines turn black, where their dashes tell them apart, and the fills become greys that are evenly spaced."""
    pens = [*(edge.pen for edge in scene.edges), *(line.pen for line in scene.lines)]
    inks = {pen.colour: "#000000" for pen in pens if _coloured(pen.colour)}
    fills = [*(node.fill for node in scene.nodes), *(patch.fill for patch in scene.patches)]
    small_fills = [fill for text in scene.texts() for fill in fills_in(text)]
    # The squares of a diagram are small, and must be darker to stand out from the white ones.
    lightest, darkest = (195, 135) if small_fills else (226, 151)
    tints = list(dict.fromkeys(fill for fill in fills + small_fills if fill and _coloured(fill) and fill not in inks))
    step = min((lightest - darkest) / max(len(tints) - 1, 1), 55)
    greys = inks | {tint: "#" + f"{round(lightest - step * place):02x}" * 3 for place, tint in enumerate(tints)}
    return scene.recoloured(lambda colour: greys.get(colour, colour))


def _coloured(colour: str) -> bool:
    return len(set(bytes.fromhex(colour[1:]))) > 1
