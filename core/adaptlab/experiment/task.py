"""One validation pass over everything that an experiment needs, and then its features."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from adaptlab.audio.channels import CLEAN, through
from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Floats
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.base.errors import Fault, Faults, InputError, counted, refusal
from adaptlab.base.threads import map_in_threads
from adaptlab.corpus.utterance import ADAPT, TEST, Utterance
from adaptlab.experiment.fairness import flattery, unknown_words
from adaptlab.experiment.recogniser import Recogniser, load_recogniser
from adaptlab.experiment.settings import DEFAULT_SIZES, GRAMMAR_NAMES, Settings
from adaptlab.experiment.source import Source
from adaptlab.experiment.vocabulary import check_words, is_only_noise, needs_text, notes_on_noise, spelled
from adaptlab.features.front_end import FrontEnd
from adaptlab.model.acoustic import Model

_KEPT_BYTES = 32_000_000  # of audio, between its check and its features
_Reader = Callable[[Utterance], Sound]


@dataclass(frozen=True, eq=False)
class Speech:
    utterance: Utterance
    features: Floats
    seconds: float
    checksum: int = 0
    rate: int = 0  # of the file

    @property
    def words(self) -> tuple[str, ...]:
        return self.utterance.words


@dataclass(frozen=True, eq=False)
class Speaker:
    name: str
    adapt: tuple[Speech, ...]  # in the listed order, no more than the largest size needs
    test: tuple[Speech, ...]
    notes: tuple[str, ...] = ()  # on each of their points

    def in_order(self, order: int, seed: int) -> tuple[Speech, ...]:
        """Order 0 is the listed one."""
        draws = random.Random(f"{seed} {order} {self.name}")  # only `random()` gives the same numbers in every Python
        return tuple(sorted(self.adapt, key=lambda _: draws.random())) if order else self.adapt


@dataclass(frozen=True, eq=False)
class Task:
    source: Source
    settings: Settings
    recogniser: Recogniser
    speakers: tuple[Speaker, ...]
    sizes: tuple[int, ...]  # rising, above 0, and no larger than the most that a speaker has


class _Sounds:
    """Spares small recordings a second reading."""

    def __init__(self, most_bytes_each: int) -> None:
        self._most_bytes_each = most_bytes_each
        self._kept: dict[object, Sound] = {}

    def read_and_keep(self, row: Utterance) -> Sound:
        sound = row.sound()
        if sound.samples.nbytes <= self._most_bytes_each:
            self._kept[row.audio, row.part, row.raw_rate] = sound
        return sound

    def take(self, row: Utterance) -> Sound:
        return self._kept.pop((row.audio, row.part, row.raw_rate), None) or row.sound()


def prepare(
    source: Source, settings: Settings, control: Control = UNWATCHED, jobs: int | None = None, testing: bool = True
) -> Task:
    """Raises one `InputError` with every fault. Without `testing`, the test rows are neither needed nor read."""
    faults = Faults(source.faults)
    settings.check(faults)
    for note in source.notes:
        control.on_note(note)
    chosen = _choose_speakers(source, settings, testing, faults, control)
    rows = [row for rows in chosen.values() for row in rows if row.role == ADAPT or (testing and row.role == TEST)]
    sentences = source.sentences if settings.grammar in GRAMMAR_NAMES else [row.text for row in rows]
    model, recogniser = load_recogniser(settings, sentences, faults, control)
    check_rows(rows, source.manifest, settings, faults)
    if model:
        check_words(source, rows, settings, model.dictionary, faults)
    # All audio is read first, which is quick, and finds its faults before any long work.
    sounds = _Sounds(_KEPT_BYTES // max(len(rows), 1))
    check = partial(audio_faults, source.manifest, read=sounds.read_and_keep)
    unreadable = map_in_threads(check, rows, "Checking the audio", control, jobs)
    faults.extend(fault for found in unreadable for fault in found)
    faults.sort(key=lambda fault: (fault.file == source.manifest, str(fault.file), fault.line or 0))
    faults.raise_any()
    assert recogniser is not None

    rows = spelled(rows, recogniser.model.dictionary)
    for note in notes_on_noise(rows):
        control.on_note(note)
    chosen = _with_words(rows, TEST if testing else ADAPT, source.manifest)
    tests = [row for row in rows if row.role == TEST]
    for note in unknown_words(tests, recogniser, settings):
        control.on_note(note)
    flattering = flattery(source, tests, recogniser, settings)
    adapt = {name: [row for row in rows if row.role == ADAPT] for name, rows in chosen.items()}
    sizes = _choose_sizes(settings, {name: len(rows) for name, rows in adapt.items()}, control)
    adapt = {name: rows if settings.orders else rows[: max(sizes, default=0)] for name, rows in adapt.items()}
    test = {name: [row for row in rows if row.role == TEST and testing] for name, rows in chosen.items()}
    recogniser.warm_up(control)
    needed = [row for name in chosen for row in adapt[name] + test[name]]
    hear = partial(speech_of, front_end=recogniser.model.front_end, channel=settings.channel, read=sounds.take)
    speech = iter(map_in_threads(hear, needed, "Computing features", control, jobs))
    speakers = [Speaker(n, tuple(islice(speech, len(adapt[n]))), tuple(islice(speech, len(test[n])))) for n in chosen]
    speakers = [replace(speaker, notes=_overlap(speaker, recogniser.model) + flattering) for speaker in speakers]
    highest = recogniser.model.front_end.highest_hertz
    if narrow := sum(each.rate < 2 * highest for speaker in speakers for each in speaker.adapt + speaker.test):
        control.on_note(
            f"The audio of {counted(narrow, 'utterance')} is narrow-band, "
            f"but the model listens up to {highest:,.0f} Hz. Expect a poor start."
        )
    return Task(source, settings, recogniser, tuple(speakers), sizes)


def _overlap(speaker: Speaker, model: Model) -> tuple[str, ...]:
    """A model that has met the speaker flatters every figure."""
    if model.priors is None:
        return ()
    if np.isin([speech.checksum for speech in speaker.adapt + speaker.test], model.priors.recordings).any():
        return ("the model or its priors learned from this speaker's recordings, so the figure is too good",)
    chapters = (speech.utterance.audio.stem.rpartition("-")[0] for speech in speaker.adapt + speaker.test)
    if {speaker.name.casefold(), *chapters} & set(map(str.casefold, model.priors.speakers)):
        return ("the model or its priors learned from a speaker of this name, so the figure may be too good",)
    return ()


def _choose_speakers(
    source: Source, settings: Settings, testing: bool, faults: Faults, control: Control
) -> dict[str, list[Utterance]]:
    chosen, role = {}, TEST if testing else ADAPT
    for name in settings.speakers or source.speakers:
        if name not in source.speakers:
            if source.speakers:
                faults.add(
                    f"there is no speaker “{name}”", f"Choose from {', '.join(source.speakers)}.", source.manifest
                )
        elif any(row.role == role for row in source.speakers[name]):
            chosen[name] = source.speakers[name]
        elif settings.speakers:
            faults.add(f"“{name}” has no {role} rows", f"Give some rows the role “{role}”.", source.manifest)
        else:
            control.on_note(f"{name} is left out, having no {role} rows.")
    if not chosen and not faults:
        faults.add(f"there are no {role} rows", f"List some utterances with the role “{role}”.", source.manifest)
    return chosen


def _with_words(rows: Sequence[Utterance], role: str, manifest: Path) -> dict[str, list[Utterance]]:
    """By speaker, without the rows that are only noise, and without a speaker who then has none in the role."""
    by_speaker: dict[str, list[Utterance]] = {}
    for row in rows:
        if not is_only_noise(row):
            by_speaker.setdefault(row.speaker, []).append(row)
    by_speaker = {name: own for name, own in by_speaker.items() if any(row.role == role for row in own)}
    if not by_speaker:
        raise refusal(f"the {role} rows hold noises, but no words", "Write what is said.", manifest)
    return by_speaker


def _choose_sizes(settings: Settings, available: dict[str, int], control: Control) -> tuple[int, ...]:
    if not settings.adapting_methods:
        return ()
    most = max(available.values())
    sizes = tuple(sorted({min(size, most) for size in settings.sizes or DEFAULT_SIZES} - {0}))
    wanted = max(settings.sizes or sizes, default=0)
    if not most:
        control.on_note("There are no adapt rows, so only the unadapted model can be scored.")
    elif short := [f"{name} ({count})" for name, count in available.items() if count < wanted]:
        control.on_note(f"With fewer than {wanted} adapt rows, these speakers use all they have: {', '.join(short)}.")
    return sizes


def check_rows(rows: Sequence[Utterance], manifest: Path, settings: Settings, faults: Faults) -> None:
    recordings = [(row.speaker, row.recording) for row in rows]
    test_lines = {key: row.line for key, row in zip(recordings, rows, strict=True) if row.role == TEST}
    for key, row in zip(recordings, rows, strict=True):
        if not row.words and not is_only_noise(row) and needs_text(row, settings):
            remedy = "Write what is said." if row.role == TEST else "Write what is said, or adapt unsupervised."
            faults.add("the row has no text", remedy, *row.text_place(manifest))
        if row.role == ADAPT and key in test_lines:
            problem = f"{row.audio.name} is also a test utterance, on line {test_lines[key]}"
            faults.add(problem, "Keep it in one role: a model must not learn from its test.", manifest, row.line)


def audio_faults(manifest: Path, row: Utterance, read: _Reader = Utterance.sound) -> list[Fault]:
    try:
        read(row)
    except InputError as error:
        return [fault.cited_from(row.listed_in or manifest, row.line) for fault in error.faults]
    return []


def speech_of(row: Utterance, front_end: FrontEnd, channel: str = CLEAN, read: _Reader = Utterance.sound) -> Speech:
    sound = read(row)
    return Speech(row, front_end.features(through(channel, sound)), sound.seconds, sound.checksum, sound.rate)
