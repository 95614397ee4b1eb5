"""The one look of every figure: its colours, dashes and sizes."""

import re
from collections.abc import Iterable
from importlib import import_module
from itertools import cycle

from mpcarc.errors import printable

#: From Okabe and Ito's and Paul Tol's palettes for colour-blind readers. Vermilion is kept for marked arcs.
PALETTE = ("#0072B2", "#009E73", "#E69F00", "#CC79A7", "#332288", "#56B4E9", "#999933", "#882255")
MARK, INK, GREY = "#D55E00", "#22272E", "#9AA0A6"
WHITE, GRID = "#FFFFFF", "#E8EAED"
HIGHLIGHTS = ("#FFE14D", "#C9B8FF", "#9FE6D2", "#FFC2CE")
#: A method of the package has one colour in every chart. Its bound and its exact sets share it.
_METHODS = ("f2+tc", "f2+agrc", "f2+rc", "f2", "f1", "layered", "timeline", "f2+tcset")
_COLOURS = dict(zip(_METHODS, PALETTE, strict=True)) | {"auto": INK, "lp": GREY}
#: The lengths of strokes and gaps, as multiples of a line's width.
DASHES = {"-": (), "--": (3.0, 1.7), ":": (1.0, 1.65), "-.": (5.0, 1.5, 1.0, 1.5)}
#: Inches. At this width, type of 11 points can still be read on a phone.
WIDTH = 6.4
#: Sizes of type, in points.
TITLE_SIZE, TEXT_SIZE, LEGEND_SIZE = 12.0, 11.0, 10.5


def path_colour(k: int) -> str:
    """The colour of path ``k``. After the palette's last colour it starts again."""
    return PALETTE[k % len(PALETTE)]


def own_colour(method: str) -> str | None:
    """The colour of a method of the package, and None for any other name.

    >>> own_colour("lp+rc:exact") == own_colour("f2+rc:root"), own_colour("f2+mine")
    (True, None)
    """
    without_options = re.sub(r":root|:exact|:lp| .*", "", method)
    return _COLOURS.get(re.sub(r"^lp\+", "f2+", without_options))


def method_colours(methods: Iterable[str]) -> dict[str, str]:
    """Each method's own colour, or else the next that no method here has."""
    own = {name: own_colour(name) for name in methods}
    free = cycle([colour for colour in reversed(PALETTE) if colour not in own.values()] or PALETTE)
    return {name: colour or next(free) for name, colour in own.items()}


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
