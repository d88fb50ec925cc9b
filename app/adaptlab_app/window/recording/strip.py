"""The recorder, above every page, so that any view can be watched while speaking."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QWidget

from adaptlab.experiment.manifest import ADAPT, HELD, TEST
from adaptlab_app.devices.playback import play
from adaptlab_app.window.recording.listener import Listener
from adaptlab_app.window.recording.monitor import Monitor, PromptCard
from adaptlab_app.window.recording.takes import Takes
from adaptlab_app.window.widgets import (
    Panel,
    alarm,
    chooser,
    column,
    complaining,
    label,
    refill,
    row,
    tip,
    tool_button,
)

_WORD_PAUSE, _SENTENCE_PAUSE = 0.25, 0.8  # seconds of silence that end a take


class RecordingStrip(Panel):
    def __init__(self, takes: Takes, edit_prompts: Callable[[], object]) -> None:
        super().__init__()
        self.takes, self.listener = takes, Listener(self)
        self.card, self.monitor, self.status = PromptCard(), Monitor(), label(wrap=True)
        self.microphone, self.hands_free = QCheckBox("Microphone"), QCheckBox("Hands-free")
        self.hands_free.setToolTip(tip("A take starts when you speak, and ends when you pause."))
        self.device, self.role = chooser("Input device", width=9), chooser("What new takes are for")
        refill(self.role, [("to learn from", ADAPT), ("to test on", TEST)], ADAPT)
        self.talk = tool_button("Hold to talk", lambda: None, "The same as holding the space bar.")
        self.buttons = {
            text: tool_button(text, action, meaning)
            for text, action, meaning in (
                ("Skip", takes.skip, "Go on to the next prompt."),
                ("Listen", self.listen, "Play the last take, or the one chosen on the Speech page."),
                ("Retake", takes.retake, "The next take replaces that one."),
                ("Delete", takes.delete, "Its audio is erased when the session is closed."),
                ("Undo", takes.undo, "Take back the last take, retake or deletion (Ctrl+Z)."),
                ("Prompts…", edit_prompts, "Change the prompts or the speaker."),
            )
        }
        self.keep = tool_button("Keep it", takes.vouch, "The take is right: use it.")
        self.save_again = tool_button("Save again", takes.save_again, "Try once more to write the unsaved takes.")
        controls = row(
            self.microphone, self.device, self.hands_free, self.role, self.talk, None, *self.buttons.values()
        )
        news = row(self.status, self.keep, self.save_again, grow=self.status)
        self.setLayout(layout := column(row(self.card, self.monitor, grow=self.card), controls, news))
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        self.status.setMinimumHeight(self.keep.sizeHint().height())

        self.microphone.clicked.connect(lambda on: self.listener.switch_on() if on else self.listener.switch_off())
        self.device.activated.connect(lambda: self.listener.switch_on(self.device.currentData()))
        self.hands_free.toggled.connect(self._set_hands_free)
        self.role.currentIndexChanged.connect(lambda: setattr(takes, "role", self.role.currentData()))
        self.talk.pressed.connect(self.listener.press)
        self.talk.released.connect(self.listener.release)
        self.listener.sounded.connect(self.monitor.hear)
        self.listener.spoken.connect(takes.accept)
        self.listener.changed.connect(self.outdate)
        takes.changed.connect(self.outdate)
        takes.workbench.opened.connect(self._follow_source)
        self.hide()

    def redraw(self) -> None:
        takes, listener = self.takes, self.listener
        listener.pause = _SENTENCE_PAUSE if " " in takes.prompt else _WORD_PAUSE
        self.card.show_prompt(takes.prompt or "Choose some prompts to read.", listener.is_taking)
        self.microphone.setChecked(listener.is_on)
        refill(self.device, [(each.name, each.name) for each in listener.devices] or [("default", "")], listener.chosen)
        if not listener.is_on:
            self.monitor.clear()
        for name in ("Listen", "Retake", "Delete"):
            self.buttons[name].setEnabled(takes.current is not None)
        self.buttons["Undo"].setEnabled(takes.can_undo)
        self.keep.setVisible(bool(takes.current and takes.current.role == HELD))
        self.save_again.setVisible(bool(takes.unsaved))
        advice = "Read the prompt aloud." if listener.hands_free else "Hold the space bar while you read the prompt."
        message = "Read it again to replace the take, or press Skip." if takes.replacing else takes.message or advice
        self.status.setText(listener.trouble or message)
        alarm(self.status, bool(listener.trouble) or (takes.is_alarming and not takes.replacing))

    def listen(self) -> None:
        with complaining(self, "Cannot play"):
            if self.takes.current:
                play(self.takes.current.sound())

    def catch_space_bar(self) -> None:
        """In the whole window, whichever widget has the focus, unless text is being typed."""
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        self.window().installEventFilter(self)
        application.focusChanged.connect(self._watch)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.WindowDeactivate:
            self.listener.release()  # the key's release will go to another program
        is_key = event.type() in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease)
        if not (is_key and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space and self.isVisible()):
            return False
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:  # leaves a way to press a focused button
            return False
        if not event.isAutoRepeat():
            (self.listener.press if event.type() == QEvent.Type.KeyPress else self.listener.release)()
        return True

    def _watch(self, old: QWidget | None, new: QWidget | None) -> None:
        if new and new.window() is self.window() and not isinstance(new, QLineEdit):
            new.installEventFilter(self)

    def _set_hands_free(self, is_on: bool) -> None:
        self.listener.hands_free = is_on
        if is_on and not self.listener.is_on:
            self.listener.switch_on()
        self.outdate()

    def _follow_source(self) -> None:
        self.listener.switch_off()
        self.setVisible(self.takes.workbench.session is not None)
        if self.takes.workbench.session:
            self.takes.warm_up()
            self.card.setFocus()
