"""A new session, a copy of one, and a change of prompts."""

import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from platformdirs import user_documents_path
from PySide6.QtCore import QTimer

from adaptlab.base.control import Control
from adaptlab.base.files import unused
from adaptlab.experiment.session_file import About, Recording, SessionFile
from adaptlab.experiment.settings import ISOLATED, PAIRS, Settings
from adaptlab.experiment.source import Source
from adaptlab.model.acoustic import Model
from adaptlab.model.catalogue import load_model
from adaptlab.recording.prompts import PROMPT_SETS, grammar_for, prompt_set
from adaptlab.recording.session import Session, save_as
from adaptlab_app.window.recording.prompts_dialog import Choices, PromptsDialog
from adaptlab_app.window.worker import Post

if TYPE_CHECKING:
    from adaptlab_app.window.main_window import MainWindow

LIVE_METHODS = ("none", "smap", "qb", "auto")
_UNNAMED = "me"


def unused_folder() -> Path:
    return unused(user_documents_path() / "adaptlab" / time.strftime("session-%Y-%m-%d"))


def ask_for_new_session(window: "MainWindow") -> PromptsDialog:
    def create(choices: Choices) -> None:
        settings = Settings(grammar=grammar_for(choices.prompts), methods=LIVE_METHODS)
        described = SessionFile(About(choices.folder.name), settings, Recording(choices.prompts, choices.speaker))
        session = Session.create(choices.folder, described)
        if choices.pronunciations.entries:
            dictionary = str(session.add_pronunciations(choices.pronunciations, None))
            session.describe(lambda stored: replace(stored, settings=replace(settings, dictionary=dictionary)))
        window.open(choices.folder)
        window.strip.listener.switch_on()

    model = partial(_model_of, Settings())
    return _shown(PromptsDialog(window, model, create, _UNNAMED, prompt_set(PROMPT_SETS[0]), unused_folder()))


def ask_for_prompts(window: "MainWindow") -> PromptsDialog:
    workbench = window.workbench
    source, session, settings = workbench.source, workbench.session, workbench.settings
    assert source and source.recording and session

    def change(choices: Choices) -> None:
        if choices.pronunciations.entries:
            workbench.change(dictionary=str(session.add_pronunciations(choices.pronunciations, settings.dictionary)))
        if settings.grammar in (ISOLATED, PAIRS):
            workbench.change(grammar=grammar_for([*choices.prompts, *(row.text for row in source.utterances)]))
        recording = Recording(choices.prompts, choices.speaker, source.actions)
        workbench.edit(
            partial(session.describe, lambda stored: replace(stored, recording=recording)),
            lambda _: window.live.choose_speaker(choices.speaker),
        )
        if (choices.prompts, choices.speaker) != (prompts, window.live.speaker):
            window.takes.restart_prompts()

    prompts, speaker = source.recording.prompts, window.live.speaker or _UNNAMED
    return _shown(PromptsDialog(window, partial(_model_of, settings), change, speaker, prompts, None))


def save_copy(window: "MainWindow", folder: Path) -> None:
    """Then the copy is opened, and any takes that the old place had no room for go into it."""

    def opened() -> None:
        window.open(folder)
        window.takes.save_again()

    def copy(source: Source, settings: Settings, control: Control, post: Post) -> None:
        texts = tuple(dict.fromkeys(row.text for row in source.utterances if row.words))
        recording = replace(source.recording or Recording(texts), actions=source.actions)
        about = replace(source.about, title=folder.name) if source.recording else source.about
        save_as(source, SessionFile(about, settings, recording), folder, control)
        post(QTimer.singleShot, 0, opened)  # opening waits for this job, so it must come after it

    workbench = window.workbench
    workbench.keeper.drain()  # so that the copy has every take
    if workbench.source:
        workbench.keeper.submit(partial(copy, workbench.source, workbench.settings))


def _model_of(settings: Settings) -> Model:
    return load_model(settings.model, Path(settings.dictionary) if settings.dictionary else None)


def _shown(dialog: PromptsDialog) -> PromptsDialog:
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
    return dialog
