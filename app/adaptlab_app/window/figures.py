"""Any plot as a figure for print, and as numbers."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QMarginsF, QPoint, QRect, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter, QPen
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QFileDialog, QGraphicsItem, QGraphicsView, QMenu, QWidget

from adaptlab.base.errors import refusal
from adaptlab.base.files import replacing, write_text
from adaptlab.experiment.tables import as_text_cell, format_table
from adaptlab_app.window import theme
from adaptlab_app.window.legend import Legend
from adaptlab_app.window.widgets import complaining

_KINDS = "PDF (*.pdf);;SVG (*.svg);;PNG (*.png);;Its numbers as CSV (*.csv)"
_PNG_SCALE, _DPI = 3, 96


def figures_in(page: QWidget) -> list[QWidget]:
    """A figure is a widget with `numbers`."""
    return [each for each in page.findChildren(QWidget) if hasattr(type(each), "numbers") and each.isVisible()]


def fill_menu(menu: QMenu, figure: QWidget) -> None:
    menu.addAction("Save…", lambda: _ask_and_save(figure))
    menu.addAction("Copy the picture", lambda: QApplication.clipboard().setImage(picture_of(figure)))
    menu.addAction("Copy the numbers", lambda: QApplication.clipboard().setText(numbers_of(figure, "\t")))


def numbers_of(figure: QWidget, delimiter: str = ",") -> str:
    rows = figure.numbers()  # type: ignore[attr-defined]
    return format_table(
        [[as_text_cell(c) if isinstance(c, str) else f"{c:.6g}" for c in row] for row in rows], delimiter
    )


def picture_of(figure: QWidget) -> QImage:
    whole = _with_legend(figure)
    image = QImage(whole.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    _draw(whole, image, _PNG_SCALE)
    for set_resolution in (image.setDotsPerMeterX, image.setDotsPerMeterY):
        set_resolution(round(_PNG_SCALE * _DPI / 0.0254))
    return image


def encoded(figure: QWidget, suffix: str) -> bytes:
    whole, buffer = _with_legend(figure), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".png":
        picture_of(figure).save(buffer, "PNG")  # type: ignore[call-overload]
    elif suffix == ".svg":
        drawing = QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setResolution(whole.logicalDpiX())
        drawing.setSize(whole.size())
        drawing.setViewBox(QRect(QPoint(), whole.size()))
        drawing.setTitle(figure.accessibleName())
        _draw(whole, drawing)
    else:
        document = QPdfWriter(buffer)
        document.setResolution(whole.logicalDpiX())
        document.setPageSize(QPageSize(QSizeF(whole.size()) / whole.logicalDpiX(), QPageSize.Unit.Inch))
        document.setPageMargins(QMarginsF())
        _draw(whole, document)
    return bytes(buffer.data().data())


def save(figure: QWidget, path: Path) -> None:
    if (suffix := path.suffix.lower()) == ".csv":
        write_text(path, numbers_of(figure))
    elif suffix in (".png", ".svg", ".pdf"):
        with replacing(path) as scratch:
            scratch.write_bytes(encoded(figure, suffix))
    else:
        raise refusal("this is no format for a figure", "End the name in .pdf, .svg, .png or .csv.", path)


def _ask_and_save(figure: QWidget) -> None:
    with complaining(figure, "Cannot save"):
        if name := QFileDialog.getSaveFileName(figure, "Save the figure", "figure.pdf", _KINDS)[0]:
            save(figure, Path(name))


def _with_legend(figure: QWidget) -> QWidget:
    above = figure.parentWidget()
    for _ in range(2):
        if above and any(isinstance(child, Legend) for child in above.children()):
            return above
        above = above and above.parentWidget()
    return figure


def _draw(whole: QWidget, device: QPaintDevice, scale: int = 1) -> None:
    with _for_print(whole, scale), QPainter(device) as painter:
        painter.fillRect(whole.rect(), theme.paper())
        whole.render(painter, QPoint())
        if "(synthetic speech)" in whole.window().windowTitle():
            painter.setPen(theme.faint_ink())
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            painter.drawText(whole.rect().adjusted(0, 0, -6, -4), corner, "synthetic speech")


@contextmanager
def _for_print(whole: QWidget, scale: int) -> Iterator[None]:
    """On white paper, and with curves as lines rather than as the pictures of them that the screen keeps."""
    was_dark, chosen = theme.is_dark(), theme.chosen()
    if was_dark:
        theme.apply_theme("light")
    for _ in range(3):  # the panels redraw
        QApplication.processEvents()
    views = [view for view in (whole, *whole.findChildren(QGraphicsView)) if isinstance(view, QGraphicsView)]
    modes = {item: item.cacheMode() for view in views for item in view.scene().items()}
    for item in modes:
        item.setCacheMode(QGraphicsItem.CacheMode.NoCache)
    # A curve's pen is so many pixels wide, however fine the pixels are.
    pens = {item: pen for item in modes if isinstance(item, pg.PlotCurveItem) and (pen := item.opts["pen"])}
    for curve, pen in pens.items():
        wider = QPen(pen)
        wider.setWidthF(scale * pen.widthF())
        curve.setPen(wider)
    try:
        yield
    finally:
        for curve, pen in pens.items():
            curve.setPen(pen)
        for item, mode in modes.items():
            item.setCacheMode(mode)
        if was_dark:
            theme.apply_theme(chosen)
