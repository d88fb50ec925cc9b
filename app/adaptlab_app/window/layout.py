"""The window's size, dividers and theme, from one start to the next."""

from contextlib import suppress
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QSplitter

from adaptlab_app.window import theme
from adaptlab_app.window.preferences import keep, recall

if TYPE_CHECKING:
    from adaptlab_app.window.main_window import MainWindow

VERSION = 1


def _dividers(window: "MainWindow") -> dict[str, QSplitter]:
    pages = window.pages
    return {
        f"{pages.tabText(page)} {number}": splitter
        for page in range(pages.count())
        for number, splitter in enumerate(pages.widget(page).findChildren(QSplitter))  # type: ignore[union-attr]
    }


def save_layout(window: "MainWindow") -> None:
    moved = {name: each.sizes() for name, each in _dividers(window).items() if each.property("is_moved")}
    geometry = bytes(window.saveGeometry().toHex().data()).decode()
    keep("layout", VERSION, geometry=geometry, dividers=moved, theme=theme.chosen())


def restore_layout(window: "MainWindow") -> None:
    stored = recall("layout", VERSION)
    if stored.get("theme") in theme.THEMES:
        theme.apply_theme(stored["theme"])
    with suppress(LookupError, TypeError, ValueError, AttributeError, OverflowError):
        window.restoreGeometry(QByteArray(bytes.fromhex(stored["geometry"])))
        for name, splitter in _dividers(window).items():
            if sizes := stored["dividers"].get(name):
                splitter.setSizes([100 * int(size) for size in sizes])  # large enough to count as shares
                splitter.setProperty("is_moved", True)


def reset_layout(window: "MainWindow") -> None:
    for splitter in _dividers(window).values():
        splitter.setSizes(splitter.property("shares"))
        splitter.setProperty("is_moved", False)
    window.showNormal()
    window.resize(window.screen().availableSize() * 0.95)
    window.move(window.screen().availableGeometry().topLeft())
