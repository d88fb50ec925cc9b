"""Each method's colour and marker, which are the same in the window and in reports."""

import math
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from adaptlab.experiment.variants import method_of


class Look(NamedTuple):
    light: str  # the colour on light paper
    dark: str
    symbol: str  # one of `MARKERS`, or "dashes"


def _star(corners: int, turn: float = 0, waist: float | None = None) -> list[tuple[float, float]]:
    """An outline about one unit across, with y downwards. It points up, turned clockwise by `turn` degrees."""
    radii = [0.6 if corners < 5 else 0.5] * corners if waist is None else [0.7, 0.7 * waist] * corners
    angles = (math.radians(turn) + 2 * math.pi * at / len(radii) for at in range(len(radii)))
    return [(radius * math.sin(angle), -radius * math.cos(angle)) for radius, angle in zip(radii, angles, strict=True)]


MARKERS = {
    "disc": _star(16),
    "square": _star(4, 45),
    "diamond": _star(4),
    "pentagon": _star(5),
    "hexagon": _star(6),
    **{side: _star(3, turn) for side, turn in (("up", 0), ("right", 90), ("down", 180), ("left", 270))},
    "plus": _star(4, 0, 0.4),
    "cross": _star(4, 45, 0.4),
    "fork": _star(3, 180, 0.3),
    "tripod": _star(3, 0, 0.3),
    **{f"star{corners}": _star(corners, 0, 0.45) for corners in (5, 6, 8)},
}
# The first hues are Okabe and Ito's. No fourteen suit every eye, so the markers differ too.
_LOOKS = {
    "none": Look("#6b7078", "#a2a7af", "dashes"),
    "smap": Look("#d55e00", "#ff8a3d", "disc"),
    "map": Look("#0072b2", "#56b4e9", "square"),
    "mllr": Look("#009e73", "#2fc79b", "up"),
    "mllr+map": Look("#b5539a", "#e29ac4", "diamond"),
    "tree": Look("#a98600", "#e5cf4a", "down"),
    "qb": Look("#5b3fd1", "#a89cf5", "pentagon"),
    "auto": Look("#111111", "#ffffff", "star5"),
    "bpa": Look("#882255", "#f07fae", "hexagon"),
    "online-affine": Look("#008b9c", "#4fd8e8", "right"),
    "ppt": Look("#7a4a12", "#d9a566", "fork"),
    "sm": Look("#5d7a1f", "#b0d160", "plus"),
    "cmllr": Look("#11552b", "#7fd08f", "left"),
    "smaplr": Look("#c21f3a", "#ff6f82", "cross"),
    "eigenvoice": Look("#24427d", "#8ea9e8", "tripod"),
}
_SPARE_LOOKS = [Look("#8c6d31", "#e7ba52", "star6"), Look("#7b4173", "#de9ed6", "star8")]
_SCALE = np.array([(13, 8, 135), (126, 3, 168), (204, 71, 120), (248, 149, 64), (240, 249, 33)])  # ever lighter


def on_scale(at: float) -> str:
    """A colour for a place from 0 to 1."""
    return "#" + "".join(f"{round(np.interp(at, np.linspace(0, 1, len(_SCALE)), part)):02x}" for part in _SCALE.T)


def _faded(colour: str, paper: int) -> str:
    return "#" + bytes((part + paper) // 2 for part in bytes.fromhex(colour[1:])).hex()


def look_of(variant: str, among: Sequence[str] = ()) -> Look:
    """The variants of a sweep keep their method's marker, and their colours run along a scale. A lone one is paler."""
    method = method_of(variant)
    if variant != method and len(family := [each for each in among if method_of(each) == method != each]) > 1:
        at = family.index(variant) / (len(family) - 1)
        lowest = 0.35 * (method in among)  # clear of the method's own colour, which is dark
        at = lowest + (1 - lowest) * at
        return Look(on_scale(0.8 * at), on_scale(0.3 + 0.7 * at), look_of(method).symbol)
    if variant != method and method in among:
        light, dark, symbol = look_of(method)
        return Look(_faded(light, 255), _faded(dark, 0), symbol)
    return _LOOKS.get(method) or _SPARE_LOOKS[zlib.crc32(method.encode()) % len(_SPARE_LOOKS)]
