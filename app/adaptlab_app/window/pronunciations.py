"""Asking for the pronunciations of unknown words."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QFileDialog, QFormLayout, QLineEdit, QScrollArea

from adaptlab.base.errors import InputError, refusal
from adaptlab.base.files import read_text, write_text
from adaptlab.experiment.settings import files_of
from adaptlab.model.acoustic import Model
from adaptlab.model.catalogue import load_model
from adaptlab.model.dictionary import Dictionary, parse_dictionary
from adaptlab.search.grammar_file import read_grammar
from adaptlab_app.window.widgets import boxed, button, column, complain, inform, label, row

if TYPE_CHECKING:
    from adaptlab_app.window.main_window import MainWindow


class UnknownWords(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.phones: dict[str, QLineEdit] = {}
        self._form = QFormLayout()
        self.setWidget(boxed(self._form))
        self._form.setContentsMargins(6, 6, 6, 6)
        self.hide()

    def pronunciations(self, words: Iterable[str], model: Model) -> Dictionary:
        """What was typed for those that the model lacks. It lists them, and raises `InputError` until all are given."""
        unknown = [word for word in words if not model.dictionary.pronunciations(word)]
        for word in unknown:
            if word not in self.phones:
                self.phones[word] = QLineEdit()
                self.phones[word].setAccessibleName(f"Phones of {word}")
                self._form.addRow(label(word), self.phones[word])
        for word, editor in self.phones.items():
            self._form.setRowVisible(editor, word in unknown)
        self.setVisible(bool(unknown))
        spoken = {word: _phones_of(self.phones[word].text(), model) for word in unknown}
        if missing := [word for word in unknown if not spoken[word]]:
            self.phones[missing[0]].setFocus()
            remedy = "Give its phones below, like “HH AH L OW”, or known words that sound the same, like “add apt lab”."
            raise refusal(f"“{missing[0]}” has no pronunciation", remedy)
        return parse_dictionary("\n".join(f"{word} {phones}" for word, phones in spoken.items()), model.phones.names)


def ask_for_pronunciations(window: "MainWindow") -> None:
    """For the source's texts and grammar. They are saved, with any earlier ones, in a file that the user names."""
    source, settings, files = window.workbench.source, window.workbench.settings, files_of(window.workbench.settings)
    try:
        model = load_model(settings.model, files.get("dictionary"))
        words = {word for text in source.texts for word in text} if source else set()
        words |= set(read_grammar(files["grammar"]).grammar.words if "grammar" in files else ())
    except InputError as error:
        complain(window, "Cannot list the words", error)
        return
    if all(map(model.dictionary.pronunciations, words)):
        inform(window, "Pronunciations", "Every word has one.")
        return
    dialog, form, advice = QDialog(window), UnknownWords(), label(wrap=True)

    def save() -> None:
        try:
            text = form.pronunciations(sorted(words), model).as_text()
            earlier = read_text(files["dictionary"]).rstrip("\n") + "\n" if "dictionary" in files else ""
            name, _ = QFileDialog.getSaveFileName(dialog, "Save the pronunciations", settings.dictionary or "my.dict")
            if name:
                write_text(Path(name), earlier + text)
                window.workbench.change(dictionary=name)
                window.workbench.run()
                dialog.accept()
        except InputError as error:
            advice.setText(str(error))

    dialog.setWindowTitle("Words with no pronunciation")
    dialog.setLayout(column(advice, form, row(None, button("Save…", save), button("Cancel", dialog.reject)), grow=form))
    dialog.resize(560, 420)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
    save()  # with nothing typed yet, this lists the words and says what to type


def _phones_of(typed: str, model: Model) -> str:
    """Phones as they are, or else the phones of the words typed."""
    tokens = typed.split()
    like = [model.dictionary.pronunciations(token.lower()) for token in tokens]
    are_phones = all(token.upper().rstrip("012") in model.phones.index for token in tokens)
    return " ".join(tokens if are_phones or not all(like) else (each[0] for each in like))
