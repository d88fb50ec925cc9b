"""Starting and ending the Qt application."""

import gc
import signal
import sys
from functools import partial

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from adaptlab.base.shipped import shipped_folder
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import Source
from adaptlab_app.window import theme
from adaptlab_app.window.layout import restore_layout, save_layout
from adaptlab_app.window.main_window import MainWindow
from adaptlab_app.window.mishaps import mishaps


def prepare_application() -> QApplication:
    application = QApplication.instance() or QApplication(["adaptlab"])
    assert isinstance(application, QApplication)
    application.setWindowIcon(QIcon(str(shipped_folder("resources") / "icon.svg")))
    application.setDesktopFileName("adaptlab")
    theme.apply_theme("system")
    application.styleHints().colorSchemeChanged.connect(lambda: theme.apply_theme(theme.chosen()))
    # Painting takes and releases the GIL hundreds of times, and would wait out a worker's turn at each.
    sys.setswitchinterval(0.0005)
    gc.freeze()
    return application


def show_window(source: Source, settings: Settings, jobs: int | None, welcome: bool = False) -> int:
    application, window = prepare_application(), MainWindow(jobs)
    mishaps().catch_all()
    signal.signal(signal.SIGINT, lambda *_: window.close())
    restore_layout(window)
    window.closing.connect(partial(save_layout, window))
    window.show()
    gc.freeze()  # or every full collection would walk through the window's widgets, and stall it

    def freeze_kernels() -> None:
        """Loading them leaves as many objects again."""
        if window.workbench.results:
            window.workbench.results_changed.disconnect(freeze_kernels)
            gc.freeze()

    window.workbench.results_changed.connect(freeze_kernels)
    window.workbench.show_source(source, settings)
    window.welcome.setVisible(welcome)
    return application.exec()
