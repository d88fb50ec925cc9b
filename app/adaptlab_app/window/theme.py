"""Light and dark colours, and each method's colour and marker."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from adaptlab.experiment.variants import method_of

THEMES = ("system", "light", "dark")
_Role = QPalette.ColorRole
# Each role's colour in the light theme and in the dark one.
_PALETTE = {
    _Role.Window: ("#f2f3f5", "#26282c"),
    _Role.Base: ("#ffffff", "#1a1b1e"),
    _Role.AlternateBase: ("#f6f7f9", "#212327"),
    _Role.Button: ("#f7f8f9", "#363940"),
    _Role.WindowText: ("#1c1e21", "#e6e7e9"),
    _Role.Text: ("#1c1e21", "#e6e7e9"),
    _Role.ButtonText: ("#1c1e21", "#e6e7e9"),
    _Role.PlaceholderText: ("#62676f", "#a2a7af"),
    _Role.Highlight: ("#0b69b7", "#3a82c4"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.ToolTipBase: ("#ffffff", "#363940"),
    _Role.ToolTipText: ("#1c1e21", "#e6e7e9"),
    _Role.BrightText: ("#c0271d", "#ff7b72"),
    _Role.Link: ("#0b69b7", "#7db8ee"),
}


@dataclass(frozen=True)
class Style:
    light: str
    dark: str
    symbol: str

    @property
    def colour(self) -> QColor:
        return QColor(self.dark if is_dark() else self.light)


# Hues that the colour-blind can tell apart. The markers differ too, so that colour is never the only clue.
_STYLES = {
    "none": Style("#6b7078", "#a2a7af", "dashes"),
    "smap": Style("#d55e00", "#ff8a3d", "o"),
    "map": Style("#0072b2", "#56b4e9", "s"),
    "mllr": Style("#009e73", "#2fc79b", "t1"),
    "mllr+map": Style("#b5539a", "#e29ac4", "d"),
    "tree": Style("#a98600", "#e5cf4a", "t"),
    "qb": Style("#5b3fd1", "#a89cf5", "p"),
    "auto": Style("#111111", "#ffffff", "star"),
    "bpa": Style("#882255", "#f07fae", "h"),
    "online-affine": Style("#008b9c", "#4fd8e8", "t2"),
    "ppt": Style("#7a4a12", "#d9a566", "arrow_down"),
    "sm": Style("#5d7a1f", "#b0d160", "+"),
    "cmllr": Style("#11552b", "#7fd08f", "t3"),
    "smaplr": Style("#c21f3a", "#ff6f82", "x"),
    "eigenvoice": Style("#24427d", "#8ea9e8", "arrow_up"),
}
_SPARE_STYLES = [
    Style("#444444", "#dddddd", "crosshair"),
    Style("#8c6d31", "#e7ba52", "arrow_left"),
    Style("#7b4173", "#de9ed6", "arrow_right"),
]


def style_of(variant: str, among: Sequence[str] = ()) -> Style:
    """The variants of a sweep keep their method's marker, and their colours run along a scale."""
    method = method_of(variant)
    if len(family := [each for each in among if method_of(each) == method]) > 1:
        at, scale = family.index(variant) / (len(family) - 1), pg.colormap.get("plasma")
        return Style(
            scale.mapToQColor(0.8 * at).name(), scale.mapToQColor(0.3 + 0.7 * at).name(), style_of(method).symbol
        )
    return _STYLES.get(method) or _SPARE_STYLES[zlib.crc32(method.encode()) % len(_SPARE_STYLES)]


def apply_theme(theme: str) -> None:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = theme == "dark" or (theme == "system" and system_is_dark)
    palette = QPalette(QColor(_PALETTE[_Role.Button][dark]), QColor(_PALETTE[_Role.Window][dark]))
    for role, colours in _PALETTE.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8a8f97"))
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")  # the one style that follows a palette on every system
    QApplication.setPalette(palette)


def is_dark() -> bool:
    return paper().lightness() < 128


def paper() -> QColor:
    return QApplication.palette().color(_Role.Base)


def ink() -> QColor:
    return QApplication.palette().color(_Role.Text)


def faint_ink() -> QColor:
    return QApplication.palette().color(_Role.PlaceholderText)


def alarm() -> QColor:
    return QApplication.palette().color(_Role.BrightText)


def accent() -> QColor:
    return QApplication.palette().color(_Role.Link)


def translucent(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))
