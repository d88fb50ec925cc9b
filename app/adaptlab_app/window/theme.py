"""Light and dark colours for the window."""

from collections.abc import Sequence
from dataclasses import dataclass
from types import SimpleNamespace

from pyqtgraph import mkPen
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPainterPath, QPalette, QPen
from PySide6.QtWidgets import QApplication, QWidget

from adaptlab.exchange.styles import MARKERS, look_of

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


_state = SimpleNamespace(theme=THEMES[0], boldness=1)


@dataclass(frozen=True)
class Style:
    light: str
    dark: str
    symbol: str

    @property
    def colour(self) -> QColor:
        return QColor(self.dark if is_dark() else self.light)


# pyqtgraph looks markers up by name in this table.
for _name, _outline in MARKERS.items():
    Symbols[_name] = QPainterPath()
    Symbols[_name].addPolygon([QPointF(*corner) for corner in (*_outline, _outline[0])])


def style_of(variant: str, among: Sequence[str] = ()) -> Style:
    return Style(*look_of(variant, among))


def apply_theme(theme: str) -> None:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = theme == "dark" or (theme == "system" and system_is_dark)
    palette = QPalette(QColor(_PALETTE[_Role.Button][dark]), QColor(_PALETTE[_Role.Window][dark]))
    for role, colours in _PALETTE.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8a8f97"))
    _state.theme = theme
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")  # the one style that follows a palette on every system
    QApplication.setPalette(palette)
    if dark:  # Fusion outlines these in a shade darker than the window, which would leave an empty one unseen
        palette.setColor(_Role.Base, QColor("#50545c"))
        palette.setColor(_Role.Text, QColor("#ffffff"))
    for kind in ("QCheckBox", "QRadioButton"):
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]


def chosen() -> str:
    return _state.theme


def set_type(font: QFont, is_bold: bool) -> None:
    """With `is_bold`, lines and markers grow too, for a projector."""
    _state.boldness = 2 if is_bold else 1
    QApplication.setFont(font)
    for widget in QApplication.allWidgets():
        if scale := widget.property("type_scale"):
            scale_type(widget, scale)


def scale_type(widget: QWidget, scale: float) -> None:
    """Against the application's font, now and whenever that changes."""
    font = widget.font()
    font.setPointSizeF(QApplication.font().pointSizeF() * scale)
    widget.setFont(font)
    widget.setProperty("type_scale", scale)


def boldness() -> int:
    return _state.boldness


def look() -> tuple[bool, int]:
    """What is drawn and kept must be drawn again when this changes."""
    return is_dark(), boldness()


def pen(colour: QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return mkPen(colour, width=width * boldness(), style=style)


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
