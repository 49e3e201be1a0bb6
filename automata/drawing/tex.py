"""Labels as TeX. A user's text stays text, in a form that pdflatex can set wherever there is one."""

from automata.drawing.text import Text
from automata.support.tex_letters import SYMBOLS, escaped, spelling


def unknown_letters(text: Text) -> list[str]:
    """The characters of a user's text that pdflatex cannot set."""
    return [letter for span in text if not span.math for letter in span.text if spelling(letter) is None]


def to_tex(text: Text) -> str:
    pieces = []
    for span in text:
        if span.math:
            piece = _math(span.text)
            piece = f"\\bar{{{piece}}}" if span.bar else piece or "{}" * bool(span.above)
        else:
            spelt = escaped(span.text)
            piece = r"\;" if span.text == " " else f"\\mbox{{{spelt}}}"
        below, above = _math(span.below), _math(span.above)
        pieces.append(piece + f"_{{{below}}}" * bool(below) + f"^{{{above}}}" * bool(above))
    return f"${''.join(pieces)}$" if text else ""


def _math(text: str) -> str:
    return text.translate({0x2009: "", ord("−"): "-"} | {ord(symbol): f"{{{SYMBOLS[symbol]}}}" for symbol in "×⋯…"})
