"""A form for one method, generated from its options."""

from dataclasses import asdict

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from adaptlab.adaptation.options import Option, Options, Value, shown
from adaptlab.base.errors import InputError
from adaptlab_app.window.widgets import chooser, column, label, tip

Editor = QCheckBox | QComboBox | QLineEdit
_Button = QDialogButtonBox.StandardButton


class OptionsDialog(QDialog):
    """Once accepted, `changes` holds the values that differ from the preset."""

    def __init__(self, parent: QWidget, title: str, preset: Options, current: Options) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.preset = preset
        self.changes: dict[str, Value] = {}
        self.editors: dict[str, Editor] = {}
        form = QFormLayout()
        for option in preset.described():
            editor = self.editors[option.name] = _editor(option)
            editor.setToolTip(
                tip(f"{option.meaning} Give {option.allowed}. On the command line it is “{option.name}”.")
            )
            form.addRow(option.label, editor)
        self.complaint = label(bold=True, wrap=True)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(_Button.RestoreDefaults).clicked.connect(lambda: self._show(preset))
        self.setLayout(column(form, self.complaint, buttons))
        self._show(current)

    def accept(self) -> None:
        try:
            values = asdict(self.preset.changed(**{name: _value(editor) for name, editor in self.editors.items()}))
        except InputError as error:
            self.complaint.setText(str(error))
            self.adjustSize()
            return
        self.changes = {name: value for name, value in values.items() if value != getattr(self.preset, name)}
        super().accept()

    def _show(self, options: Options) -> None:
        for name, editor in self.editors.items():
            value = getattr(options, name)
            if isinstance(editor, QCheckBox):
                editor.setChecked(value)
            elif isinstance(editor, QComboBox):
                editor.setCurrentText(value)
            else:
                editor.setText(shown(value))


def _editor(option: Option) -> Editor:
    return (
        QCheckBox() if option.kind is bool else chooser(option.label, option.choices) if option.choices else QLineEdit()
    )


def _value(editor: Editor) -> Value:
    if isinstance(editor, QCheckBox):
        return editor.isChecked()
    return editor.currentText() if isinstance(editor, QComboBox) else editor.text()
