"""Small parts that many panels use. Users' text is never read as markup in any of them."""

import html
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QSplitter,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from adaptlab.experiment.tables import as_text_cell, format_table

Index = QModelIndex | QPersistentModelIndex
Part = QWidget | QLayout | None  # None is a gap that stretches
_TOP = QModelIndex()


def label(text: str = "", *, faint: bool = False, bold: bool = False, wrap: bool = False, scale: float = 1) -> QLabel:
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    if faint:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    font = widget.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    widget.setFont(font)
    return widget


def tip(text: str) -> str:
    """A tooltip that shows the text as it is, wrapped."""
    return f"<qt>{html.escape(text)}</qt>"


def button(text: str, action: Callable[[], object], meaning: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.clicked.connect(lambda: action())
    widget.setToolTip(meaning and tip(meaning))
    return widget


def chooser(name: str, items: Sequence[str] = (), width: int = 0) -> QComboBox:
    """With `width`, in letters, long items don't widen it."""
    box = QComboBox()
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
    splitter.setSizes([share * 1000 for _, share in shares])
    return splitter


def complain(parent: QWidget, title: str, message: object) -> None:
    """A message that doesn't block the work going on behind it."""
    box = QMessageBox(QMessageBox.Icon.Warning, title, str(message), parent=parent)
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
        elif event.type() == QEvent.Type.PaletteChange:
            self.outdate()
        return handled


class _Cells(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.rows: Sequence[Sequence[str]] = ()
        self.numeric_from = 0

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return tip(self.rows[index.row()][index.column()])
        return self._alignment(index.column()) if role == Qt.ItemDataRole.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.headings):
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(section)
        return self.headings[section] if role == Qt.ItemDataRole.DisplayRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if column >= self.numeric_from else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


class Table(QTableView):
    """Read-only rows of text. The columns from `numeric_from` on hold numbers."""

    def __init__(self, name: str, numeric_from: int = 99) -> None:
        super().__init__()
        self.cells = _Cells(self)
        self.cells.numeric_from = numeric_from
        self.setModel(self.cells)
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)

    def show_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        cells = self.cells
        if (headings, len(rows)) == (cells.headings, len(cells.rows)):  # the selection and the scrolling stay
            cells.rows = rows
            self.viewport().update()
        else:
            cells.beginResetModel()
            cells.headings, cells.rows = headings, rows
            cells.endResetModel()
        # Qt's own fitting asks for every cell many times over, which is slow from Python.
        metrics = self.fontMetrics()
        for at, heading in enumerate(headings):
            longest = max((line[at] for line in rows[:200]), key=len, default="")
            self.setColumnWidth(at, min(max(map(metrics.horizontalAdvance, (heading, longest))) + 20, 600))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        texts = self.cells.numeric_from
        chosen = [self.cells.rows[index.row()] for index in sorted(self.selectionModel().selectedRows())]
        lines = [[*map(as_text_cell, line[:texts]), *line[texts:]] for line in chosen or self.cells.rows]
        QApplication.clipboard().setText(format_table([list(map(as_text_cell, self.cells.headings)), *lines], "\t"))
