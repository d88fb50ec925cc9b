"""Choosing a lesson and a voice, and getting back to what was open before."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QFileDialog, QListWidget, QMessageBox

from adaptlab.base.errors import InputError
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import Source, sample_sessions
from adaptlab.lessons.lesson import Lesson
from adaptlab.lessons.lesson_file import SUFFIX, read_lesson, shipped_lessons
from adaptlab_app.window.lessons.course import Course
from adaptlab_app.window.widgets import button, chooser, column, complaining, label, refill, row

if TYPE_CHECKING:
    from adaptlab_app.window.main_window import MainWindow

_Button = QMessageBox.StandardButton


class Classroom(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.window = window
        self.course: Course | None = None
        self._before: tuple[Source, Settings] | None = None
        window.guide.leaving.connect(self.leave)
        window.workbench.opened.connect(self._follow_source)

    @property
    def own_source(self) -> Source | None:
        """The user's own speech, which was open before any lesson."""
        source = self._before[0] if self.course and self._before else self.window.workbench.source
        return source if source and source.manifest.parent not in sample_sessions() else None

    def choose(self, path: Path | None = None) -> "LessonPicker":
        picker = LessonPicker(self)
        picker.finished.connect(picker.deleteLater)
        picker.open()
        if path:
            picker.add(path)
        return picker

    def start(self, lesson: Lesson, speaker: str | None = None) -> None:
        """On the sample, or on this speaker of the user's own speech. Raises `InputError`."""
        window, workbench = self.window, self.window.workbench
        if not self.may_end():
            return
        workbench.keeper.drain()  # so that the newest take counts
        course = Course(window.live, window.show_page, lesson, self.own_source if speaker else None, speaker or "")
        before = self._before if self.course or not workbench.source else (workbench.source, workbench.settings)
        self._end()
        self.course, self._before = course, before
        window.sidebar.hide()
        window.guide.follow(course)
        course.begin()

    def leave(self) -> None:
        if self.course and self.may_end():
            workbench = self.window.workbench
            if self._before:
                workbench.show_source(*self._before)
            else:
                workbench.open(sample_sessions()[0])

    def may_end(self) -> bool:
        """Asks before notes that were typed are lost."""
        if not (self.course and self.course.has_unsaved_notes):
            return True
        question, buttons = "Export your report first? Your notes are not saved.", _Button.Save | _Button.Discard
        answer = QMessageBox.question(self.window, "Leave the lesson", question, buttons | _Button.Cancel)
        if answer == _Button.Save:
            self.window.guide.export()
        return answer == _Button.Discard or not self.course.has_unsaved_notes

    def close(self) -> None:
        self._end()

    def _follow_source(self) -> None:
        if self.course and self.window.workbench.source is not self.course.source:
            self._end()

    def _end(self) -> None:
        if self.course:
            self.window.guide.follow(None)
            self.window.sidebar.show()
            self.course.end()
        self.course = self._before = None


class LessonPicker(QDialog):
    def __init__(self, classroom: Classroom) -> None:
        super().__init__(classroom.window)
        self.setWindowTitle("Take a lesson")
        self.classroom, self.lessons = classroom, list[Lesson]()
        self.list, self.voice = QListWidget(), chooser("Voice", width=30)
        self.list.setAccessibleName("Lessons")
        self.list.setSpacing(3)
        self.complaint, own = label(bold=True, wrap=True), classroom.own_source
        voices = [(f"{name}, of {own.title}", name) for name in own.speakers] if own else []
        refill(self.voice, [("the sample (synthetic speech)", None), *voices], None)
        advice = "Each takes about ten minutes. To use your own voice, first record some takes with File > New session."
        self.start_button = button("Start", self.accept)
        self.start_button.setDefault(True)
        buttons = row(
            button("Open a lesson file…", self._browse), None, button("Cancel", self.reject), self.start_button
        )
        voice = row(label("Voice"), self.voice, grow=self.voice)
        self.setLayout(column(label(advice, wrap=True), self.list, voice, self.complaint, buttons))
        for path in shipped_lessons():
            self.add(path)
        self.list.setCurrentRow(0)
        self.list.itemActivated.connect(self.accept)
        self.resize(self.fontMetrics().horizontalAdvance("0") * 66, self.fontMetrics().height() * 29)

    def add(self, path: Path) -> None:
        with complaining(self, "The lesson has faults"):
            self.lessons.append(lesson := read_lesson(path))
            self.list.addItem(f"{len(self.lessons)}. {lesson.title}\n{lesson.about}")
            self.list.setCurrentRow(len(self.lessons) - 1)

    def accept(self) -> None:
        try:
            if self.lessons:
                self.classroom.start(self.lessons[self.list.currentRow()], self.voice.currentData())
            super().accept()
        except InputError as error:
            self.complaint.setText(str(error)[:1].upper() + str(error)[1:])

    def _browse(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Open a lesson", "", f"Lessons (*{SUFFIX});;All files (*)")[0]:
            self.add(Path(name))
