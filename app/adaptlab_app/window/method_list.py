"""The methods to compare, each with its options."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QToolButton

from adaptlab.adaptation.registry import UNADAPTED, all_methods
from adaptlab.experiment.settings import DEFAULT_METHODS
from adaptlab_app.window.legend import sample_icon
from adaptlab_app.window.options_dialog import OptionsDialog
from adaptlab_app.window.theme import style_of
from adaptlab_app.window.widgets import Panel, tip
from adaptlab_app.window.workbench import Workbench


class MethodList(Panel):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench = workbench
        self.ticks: dict[str, QCheckBox] = {}
        self.buttons: dict[str, QToolButton] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        names = [name for name in dict.fromkeys([*DEFAULT_METHODS, *all_methods()]) if name != UNADAPTED]
        for line, name in enumerate(names):
            tick, options = self.ticks[name], self.buttons[name] = QCheckBox(name), QToolButton(autoRaise=True)
            tick.setToolTip(tip(all_methods()[name].title))
            tick.setIconSize(QSize(18, 18))
            tick.clicked.connect(self._choose)
            options.setFixedHeight(self.fontMetrics().height() + 6)
            options.setAccessibleName(f"Options of {name}")
            options.clicked.connect(partial(self._edit_clicked, name))
            grid.addWidget(tick, line, 0)
            grid.addWidget(options, line, 1, Qt.AlignmentFlag.AlignRight)
        workbench.settings_changed.connect(self.outdate)

    def redraw(self) -> None:
        settings = self.workbench.settings
        for name, tick in self.ticks.items():
            tick.setChecked(name in settings.methods)
            tick.setIcon(sample_icon(style_of(name)))
            changed = len(settings.options.get(name, ()))
            self.buttons[name].setText(f"{changed} changed…" if changed else "Options…")

    def edit(self, name: str) -> OptionsDialog:
        settings = self.workbench.settings
        title = f"{name}: {all_methods()[name].title}"
        dialog = OptionsDialog(self, title, settings.preset_of(name), settings.options_of(name))
        dialog.accepted.connect(lambda: self._keep(name, dialog))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
        return dialog

    def _edit_clicked(self, name: str, *_: object) -> None:
        self.edit(name)

    def _keep(self, name: str, dialog: OptionsDialog) -> None:
        options = {**self.workbench.settings.options, name: dialog.changes}
        self.workbench.change(options={method: changes for method, changes in options.items() if changes})

    def _choose(self) -> None:
        ticked = [name for name, tick in self.ticks.items() if tick.isChecked()]
        sweep = {name: swept for name, swept in self.workbench.settings.sweep.items() if name in ticked}
        self.workbench.change(methods=(UNADAPTED, *ticked), sweep=sweep)
