"""All ticked methods on their way through one speaker's takes. It is immutable, so threads can share it."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from adaptlab.adaptation.registry import UNADAPTED, find_method
from adaptlab.base.arrays import Floats
from adaptlab.base.control import UNWATCHED, Control
from adaptlab.base.errors import Faults, InputError
from adaptlab.base.files import Stamp, stamp
from adaptlab.base.threads import as_finished, default_jobs, one_blas_thread
from adaptlab.corpus.utterance import ADAPT, TEST, Utterance
from adaptlab.experiment.recogniser import Recogniser, load_recogniser
from adaptlab.experiment.settings import Settings, files_of
from adaptlab.experiment.source import Source
from adaptlab.experiment.task import Speech, speech_of
from adaptlab.experiment.vocabulary import check_words, is_only_noise, spelled
from adaptlab.live.atlas import Atlas
from adaptlab.live.grammar_note import GrammarNote, grammar_note
from adaptlab.live.recipe import Recipe
from adaptlab.live.space import Space
from adaptlab.live.track import Lesson, Track

MOST_TAKES = 1000  # the history grows with every take


@dataclass(frozen=True)
class Take:
    """Equal takes give equal features."""

    utterance: Utterance
    channel: str
    stamp: Stamp


@dataclass(frozen=True, eq=False)
class Passage:
    recogniser: Recogniser
    space: Space
    made_from: object  # equal when the recogniser would be
    source: Source
    speaker: str = ""
    takes: tuple[Take, ...] = ()
    tests: tuple[Take, ...] = ()
    actions: Mapping[int, tuple[str, ...]] = field(default_factory=dict)  # by the number of takes before them
    speech: Mapping[Take, Speech] = field(default_factory=dict)  # of the takes reached so far
    tracks: Mapping[str, Track] = field(default_factory=dict)  # `none` first
    # The tracks as they were before the newest take, so that a retake doesn't start from the beginning.
    one_back: Mapping[str, Track] = field(default_factory=dict)
    grammar_note: GrammarNote = field(default_factory=GrammarNote)

    @property
    def atlas(self) -> Atlas:
        return self.space.atlas

    @property
    def done(self) -> int:
        return min(track.done for track in self.tracks.values())

    @cached_property
    def occupancy(self) -> Floats:
        """(streams, rows) the frames that every method with workings to show gave to each Gaussian."""
        shown = [track for track in self.tracks.values() if track.occupancies] or [self.tracks[UNADAPTED]]
        return np.min([track.occupancy for track in shown], axis=0)

    def recogniser_for(self, source: Source, settings: Settings) -> Recogniser | None:
        """Our own, if it is the one that these would load."""
        return self.recogniser if self.made_from == _makings(source, settings) else None

    def speech_of(self, take: Take) -> Speech:
        try:
            return self.speech.get(take) or speech_of(take.utterance, self.recogniser.model.front_end, take.channel)
        except InputError as error:
            cited = (fault.cited_from(self.source.manifest, take.utterance.line) for fault in error.faults)
            raise InputError(*cited) from None

    def advanced(self, control: Control = UNWATCHED, jobs: int | None = None, in_haste: bool = False) -> "Passage":
        """With one more take behind the tracks that have the fewest. In haste, histories are written only when read."""
        at = self.done
        speech = self.speech_of(self.takes[at])

        def step(name: str, inner: Control) -> tuple[str, Track]:
            track = self.tracks[name]
            track = track.after(self._lesson(track, at, speech), self.recogniser, self.space, inner)
            return name, track if in_haste else track.written()

        behind = {name: track for name, track in self.tracks.items() if track.done == at}
        slowest_first = sorted(behind, key=lambda name: (name != "auto", name == UNADAPTED))
        with closing(
            as_finished([partial(step, name) for name in slowest_first], jobs or default_jobs(), control)
        ) as moved:
            tracks = {**self.tracks, **dict(moved)}
        can_be_retaken = self.source.recording and at + 1 == len(self.takes)
        one_back = {**self.one_back, **behind} if can_be_retaken else {}
        return replace(self, speech={**self.speech, self.takes[at]: speech}, tracks=tracks, one_back=one_back)

    def _lesson(self, track: Track, at: int, speech: Speech) -> Lesson:
        return Lesson(speech, self.actions.get(at, ()) if track.takes_actions else ())

    def _leads_here(self, track: Track, recipe: Recipe) -> bool:
        """Whether the track has met just what it would meet on our takes."""
        return (
            track.recipe == recipe
            and track.done <= len(self.takes)
            and all(
                take in self.speech and step.lesson == self._lesson(track, at, self.speech[take])
                for at, (step, take) in enumerate(zip(track.steps[1:], self.takes, strict=False))
            )
        )


@one_blas_thread()
def plan(
    source: Source, settings: Settings, speaker: str, earlier: Passage | None = None, control: Control = UNWATCHED
) -> Passage:
    """A passage that keeps whatever work of `earlier` still holds."""
    faults = Faults(source.faults)
    settings.check(faults)
    faults.raise_any()
    rows = source.speakers.get(speaker, [])
    base = _with_recogniser(source, settings, rows, earlier, control)
    rows = [row for row in spelled(rows, base.recogniser.model.dictionary) if not is_only_noise(row)]
    takes, tests = (
        tuple(Take(row, settings.channel, stamp(row.audio)) for row in rows if row.role == role)
        for role in (ADAPT, TEST)
    )
    tested = {take.utterance.recording for take in tests}
    takes = tuple(take for take in takes if take.utterance.recording not in tested)
    if len(takes) > MOST_TAKES:
        control.on_note(f"The live views follow only the first {MOST_TAKES:,} takes.")
    actions: dict[int, tuple[str, ...]] = {}
    for action in source.actions:
        if action.speaker == speaker:
            actions[action.after] = (*actions.get(action.after, ()), action.kind)
    speech = {take: base.speech[take] for take in takes if take in base.speech}
    passage = replace(
        base, source=source, speaker=speaker, takes=takes[:MOST_TAKES], tests=tests, actions=actions, speech=speech
    )
    recipes = {UNADAPTED: Recipe(None, None, False)}
    for name in settings.adapting_methods:
        recipes[name] = Recipe(find_method(name), settings.options_of(name), settings.unsupervised)
    tracks = {}
    for name, recipe in recipes.items():
        control.progress("Preparing the methods")
        known = (kept[name] for kept in (base.tracks, base.one_back) if name in kept)
        usable = next((track for track in known if passage._leads_here(track, recipe)), None)
        tracks[name] = usable or Track.begin(recipe, passage.space)
    return replace(passage, tracks=tracks, grammar_note=grammar_note(source, rows, base.recogniser, settings))


def _makings(source: Source, settings: Settings) -> object:
    files = {path: stamp(path) for path in files_of(settings).values()}
    return (
        settings.model,
        settings.grammar,
        settings.dictionary,
        settings.keep_case,
        settings.text,
        settings.reject,
        settings.exact,
        source.texts,
        files,
    )


def _with_recogniser(
    source: Source, settings: Settings, rows: list[Utterance], earlier: Passage | None, control: Control
) -> Passage:
    made_from = _makings(source, settings)
    faults = Faults()
    if earlier and earlier.made_from == made_from:
        check_words(source, rows, settings, earlier.recogniser.model.dictionary, faults)
        faults.raise_any()
        return earlier
    model, recogniser = load_recogniser(settings, source.sentences, faults, control)
    if model:
        check_words(source, rows, settings, model.dictionary, faults)
    faults.raise_any()
    assert recogniser is not None
    recogniser.warm_up(control)
    space = Space(Atlas(recogniser.model), np.sort(recogniser.decoder(control).states.states))
    return Passage(recogniser, space, made_from, source)
