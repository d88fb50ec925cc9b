"""What an on-line method has heard before its curve begins: another speaker, or the same one as the room changes.

A past comes from the source alone, so it is the same whichever sizes and speakers are asked for.
"""

from typing import NamedTuple

import numpy as np

from adaptlab.audio.channels import through
from adaptlab.audio.sound import Sound
from adaptlab.base.arrays import Floats
from adaptlab.corpus.sexes import sex_of_speaker
from adaptlab.corpus.utterance import Utterance
from adaptlab.experiment.settings import ISOLATED
from adaptlab.experiment.task import Speech, Task, speech_of
from adaptlab.experiment.vocabulary import spelled

ANOTHER, SAME_SEX, OTHER_SEX, DRIFT = KINDS = ("another", "same sex", "other sex", "drift")
NEEDS = {
    ANOTHER: "two speakers",
    SAME_SEX: "a column “sex”, with two of each",
    OTHER_SEX: "a column “sex”, with both",
    DRIFT: "two adapt rows for each speaker",
}
_TOKENS = 10  # of each word, as in Huo and Lee's DAT1
_SENTENCES = 50  # utterances, where the words are not isolated


class Past(NamedTuple):
    speaker: str
    drifts: bool = False


def past_of(task: Task, speaker: str, kind: str) -> Past | None:
    """Another speaker is the next in the source who fits. None if it has no such speech."""
    rows = task.source.adapt_rows
    if kind == DRIFT:
        return Past(speaker, drifts=True) if len(rows[speaker]) > 1 else None
    names = list(rows)
    at = names.index(speaker)
    others = [name for name in names[at + 1 :] + names[:at] if rows[name]]
    if kind != ANOTHER:
        sex = {name: sex_of_speaker(task.source.speakers[name]) for name in names}
        known = [name for name in others if sex[name] and sex[speaker]]
        others = [name for name in known if (sex[name] == sex[speaker]) == (kind == SAME_SEX)]
    return Past(others[0]) if others else None


def speech_before(task: Task, past: Past) -> tuple[Speech, ...]:
    model, channel = task.recogniser.model, task.settings.channel
    rows = [row for row in spelled(task.source.adapt_rows[past.speaker], model.dictionary) if row.words]
    most = _TOKENS * len(task.source.texts) if task.settings.grammar == ISOLATED else _SENTENCES
    if not past.drifts:
        return tuple(speech_of(row, model.front_end, channel) for row in rows[:most])
    rows = rows[len(rows) - min(most, len(rows) // 2) :]  # the last ones, which the curve reaches last
    distances = np.linspace(1, 0, len(rows), endpoint=False)
    return tuple(_from_afar(task, row, distance) for row, distance in zip(rows, distances, strict=True))


def _from_afar(task: Task, row: Utterance, distance: float) -> Speech:
    """At 1 the speaker is across the room, and at 0 at the microphone."""
    near = row.sound()
    mixed: Floats = distance * through("muffled", near).samples + (1 - distance) * near.samples
    heard = through(task.settings.channel, Sound(mixed.astype(np.float32), near.rate))
    return Speech(row, task.recogniser.model.front_end.features(heard), near.seconds)
