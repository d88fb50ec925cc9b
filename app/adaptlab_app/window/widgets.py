"""Small parts that many panels use. Users' text is never read as markup in any of them."""

import html
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QSplitter,
    QStyle,
    QStyleOptionComboBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from adaptlab.base.errors import InputError
from adaptlab_app.window.theme import scale_type

Part = QWidget | QLayout | None  # None is a gap that stretches
_COMBO = QStyle.ComplexControl.CC_ComboBox


def label(text: str = "", *, faint: bool = False, bold: bool = False, wrap: bool = False, scale: float = 1) -> QLabel:
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    if faint:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    font = QFont()  # what is not set here follows the application's font
    font.setBold(bold)
    widget.setFont(font)
    if scale != 1:
        scale_type(widget, scale)
    return widget


def tip(text: str) -> str:
    """A tooltip that shows the text as it is, wrapped."""
    return f"<qt>{html.escape(text)}</qt>"


def button(text: str, action: Callable[[], object], meaning: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.clicked.connect(lambda: action())
    widget.setToolTip(meaning and tip(meaning))
    return widget


def tool_button(text: str, action: Callable[[], object], meaning: str) -> QToolButton:
    """No wider than its text."""
    widget = QToolButton()
    widget.setText(text)
    widget.clicked.connect(lambda: action())
    widget.setToolTip(tip(meaning))
    return widget


def text_box(name: str, when_empty: str = "") -> QPlainTextEdit:
    box = QPlainTextEdit(readOnly=True, placeholderText=when_empty)
    box.setAccessibleName(name)
    return box


def alarm(widget: QLabel, is_alarming: bool) -> None:
    widget.setForegroundRole(QPalette.ColorRole.BrightText if is_alarming else QPalette.ColorRole.WindowText)


class _Chooser(QComboBox):
    """A choice that doesn't fit is shortened in the middle, and the open list has room for it."""

    def shown(self) -> QStyleOptionComboBox:
        self.initStyleOption(option := QStyleOptionComboBox())
        field = self.style().subControlRect(_COMBO, option, QStyle.SubControl.SC_ComboBoxEditField, self)
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideMiddle, field.width()
        )
        return option

    def paintEvent(self, event: QPaintEvent) -> None:
        style, option = self.style(), self.shown()
        with QPainter(self) as painter:
            style.drawComplexControl(_COMBO, option, painter, self)
            style.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 40, self.window().width()))
        super().showPopup()


def chooser(name: str, items: Sequence[str] = (), width: int = 0) -> QComboBox:
    """With `width`, in letters, long items don't widen it."""
    box = _Chooser() if width else QComboBox()
    box.setAccessibleName(name)
    box.addItems(items)
    policies = QComboBox.SizeAdjustPolicy
    box.setSizeAdjustPolicy(policies.AdjustToMinimumContentsLengthWithIcon if width else policies.AdjustToContents)
    box.setMinimumContentsLength(width)
    return box


def refill(box: QComboBox, items: Sequence[tuple[str, object]], chosen: object) -> None:
    """Give a chooser these (text, value) items, with no signal."""
    with QSignalBlocker(box):
        if list(items) != [(box.itemText(at), box.itemData(at)) for at in range(box.count())]:
            box.clear()
            for text, value in items:
                box.addItem(text, value)
        box.setCurrentIndex(next((at for at, (_, value) in enumerate(items) if value == chosen), 0))


def row(*parts: Part, grow: Part = None) -> QBoxLayout:
    return _fill(QHBoxLayout(), parts, grow)


def column(*parts: Part, grow: Part = None) -> QBoxLayout:
    return _fill(QVBoxLayout(), parts, grow)


def _fill(layout: QBoxLayout, parts: Sequence[Part], grow: Part) -> QBoxLayout:
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(part, int(part is grow))
    return layout


def boxed(layout: QLayout) -> QWidget:
    widget = QWidget()
    layout.setContentsMargins(0, 0, 0, 0)
    widget.setLayout(layout)
    return widget


def split(*shares: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    for widget, _ in shares:
        splitter.addWidget(widget)
    splitter.setProperty("shares", [share * 1000 for _, share in shares])
    splitter.setSizes(splitter.property("shares"))
    splitter.splitterMoved.connect(lambda: splitter.setProperty("is_moved", True))
    return splitter


def complain(parent: QWidget, title: str, message: object) -> None:
    """A message that doesn't block the work going on behind it."""
    inform(parent, title, message, QMessageBox.Icon.Warning)


@contextmanager
def complaining(parent: QWidget, title: str) -> Iterator[None]:
    """Bad input ends the block, and its cause is shown."""
    try:
        yield
    except InputError as error:
        complain(parent, title, error)


def inform(parent: QWidget, title: str, message: object, icon: QMessageBox.Icon = QMessageBox.Icon.Information) -> None:
    box = QMessageBox(icon, title, str(message), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


class Panel(QWidget):
    """Redraws once after any number of changes, and only while it can be seen."""

    def __init__(self) -> None:
        super().__init__()
        self._is_outdated = True
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self.refresh)

    def redraw(self) -> None:
        raise NotImplementedError

    def outdate(self, *_: object) -> None:
        self._is_outdated = True
        self._timer.start()

    def refresh(self) -> None:
        if self._is_outdated and self.isVisible():
            self._is_outdated = False
            self.redraw()

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.Show:
            self.refresh()
        elif event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.outdate()
        return handled
