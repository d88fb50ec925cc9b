"""A fault of ours shows a log to copy, and the window goes on."""

import platform
import sys
import threading
import traceback
from functools import cache

import PySide6
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QDialog

from adaptlab.base.versions import __version__
from adaptlab_app.window.widgets import button, column, label, row, text_box

_MOST_ERRORS = 20


class MishapDialog(QDialog):
    def __init__(self) -> None:
        super().__init__(QApplication.activeWindow())
        self.setWindowTitle("An unexpected error")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.log = text_box("Log")
        self.log.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.log.setPlainText(
            f"adaptlab {__version__}, Python {platform.python_version()}, PySide6 {PySide6.__version__}, "
            f"{platform.platform()}"
        )
        self.copy = button("Copy the log", lambda: QApplication.clipboard().setText(self.log.toPlainText()))
        advice = "adaptlab met a fault of its own. Your session is still open. Please send this log with a report."
        self.setLayout(column(label(advice, wrap=True), self.log, row(self.copy, None, button("Go on", self.accept))))
        self.resize(760, 420)


class Mishaps(QObject):
    _reported = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.dialog: MishapDialog | None = None
        self._shown: set[str] = set()
        # Queued even in this thread, since the fault may be in the middle of painting.
        self._reported.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, error: BaseException | None) -> None:
        """From any thread."""
        log = "".join(traceback.format_exception(error))
        if sys.stderr:
            sys.stderr.write(log)
        self._reported.emit(log)

    def catch_all(self) -> None:
        sys.excepthook = lambda _, error, __: self.report(error)
        threading.excepthook = lambda caught: self.report(caught.exc_value)

    def _show(self, log: str) -> None:
        """Once each: a fault in a repaint comes again as soon as the dialog closes."""
        if log in self._shown or len(self._shown) >= _MOST_ERRORS:
            return
        self._shown.add(log)
        if self.dialog is None:
            self.dialog = MishapDialog()
            self.dialog.destroyed.connect(self._forget)
            self.dialog.show()
        self.dialog.log.appendPlainText(f"\n{log}")

    def _forget(self) -> None:
        self.dialog = None


@cache
def mishaps() -> Mishaps:
    """The first call must come from the window's thread."""
    return Mishaps()
