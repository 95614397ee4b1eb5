"""The one look of every figure: its colours, dashes and sizes."""

import re
from importlib import import_module

from mpcarc.errors import printable

#: From Okabe and Ito's and Paul Tol's palettes for colour-blind readers. Vermilion is kept for marked arcs.
PALETTE = ("#0072B2", "#009E73", "#E69F00", "#CC79A7", "#332288", "#56B4E9", "#999933", "#882255")
MARK, INK, GREY = "#D55E00", "#22272E", "#9AA0A6"
WHITE, GRID = "#FFFFFF", "#E8EAED"
HIGHLIGHTS = ("#FFE14D", "#C9B8FF", "#9FE6D2", "#FFC2CE")
#: The lengths of strokes and gaps, as multiples of a line's width.
DASHES = {"-": (), "--": (3.0, 1.7), ":": (1.0, 1.65), "-.": (5.0, 1.5, 1.0, 1.5)}
#: Inches. At this width, type of 11 points can still be read on a phone.
WIDTH = 6.4
#: Sizes of type, in points.
TITLE_SIZE, TEXT_SIZE, LEGEND_SIZE = 12.0, 11.0, 10.5


def path_colour(k: int) -> str:
    """The colour of path ``k``. After the palette's last colour it starts again."""
    return PALETTE[k % len(PALETTE)]


def tint(colour: str, share: float) -> str:
    """A mix of white and this share of the colour. Any but ``#rrggbb`` needs matplotlib, which knows their names.

    >>> tint("#000000", 0.2)
    '#cccccc'
    """
    if not re.fullmatch("#[0-9A-Fa-f]{6}", str(colour)):
        colour = import_module("matplotlib.colors").to_hex(colour)
    return "#" + bytes(round(255 - share * (255 - part)) for part in bytes.fromhex(colour[1:])).hex()


def literal(name: object, most: int = 18) -> str:
    """A user's name as one short line that no painter reads as maths."""
    text = printable(name, " ")
    if len(text) > most:  # names often differ only at the end
        text = f"{text[: most // 2 - 1]}…{text[-(most // 2) :]}"
    return text.replace("$", r"\$")
