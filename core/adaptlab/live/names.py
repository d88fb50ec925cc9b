"""Plain names for Gaussians, and for a tree's nodes and levels, from what they really hold."""

from collections import Counter
from functools import lru_cache

import numpy as np

from adaptlab.adaptation.gaussian_tree import GaussianTree, Level
from adaptlab.base.arrays import Flags, Ints
from adaptlab.live.atlas import Atlas
from adaptlab.live.passage import Passage

_FRONT, _BACK, _CENTRAL = "IY IH EY EH AE", "AA AO OW UH UW AW OY", "AH ER AY"
_VOWELS = f"{_FRONT} {_BACK} {_CENTRAL}"
_STOPS, _FRICATIVES, _NASALS, _GLIDES = "P B T D K G", "F V TH DH S Z SH ZH HH CH JH", "M N NG", "L R W Y"
# In ARPAbet, narrow classes first.
_CLASSES = {
    "nasals": _NASALS,
    "stops": _STOPS,
    "glides": _GLIDES,
    "front vowels": _FRONT,
    "back vowels": _BACK,
    "open vowels": "AA AE AH AO AW AY",
    "fricatives": _FRICATIVES,
    "vowels": _VOWELS,
    "stops and fricatives": f"{_STOPS} {_FRICATIVES}",
    "vowels and glides": f"{_VOWELS} {_GLIDES}",
    "consonants": f"{_STOPS} {_FRICATIVES} {_NASALS} {_GLIDES}",
    "voiced sounds": f"{_VOWELS} {_GLIDES} {_NASALS}",
}
_MOSTLY = 0.55  # of a node's Gaussians
_SMALL_NODE = 40  # Gaussians
_NARROW_CLASS = 11  # phones
_BULK = 0.8  # a level is described by how many phones make up this much of a typical node
_LEVEL_NAMES = ((1, "one phone"), (2, "two phones"), (6, "a few phones"), (12, "similar phones"))  # up to so many


def is_speech(atlas: Atlas) -> Flags:
    """(rows,)"""
    return ~atlas.model.phones.is_filler[atlas.phone_of_row]


def is_vowel(atlas: Atlas) -> Flags:
    """(rows,)"""
    return np.isin(atlas.phone_names, _VOWELS.split())[atlas.phone_of_row]


def node_name(atlas: Atlas, rows: Ints) -> str:
    if len(rows) == len(atlas.phone_of_row):
        return "all speech"
    spoken = rows[is_speech(atlas)[rows]]
    if len(spoken) < (1 - _MOSTLY) * len(rows):
        return "mostly silence" if len(spoken) else "silence"
    counts = Counter(atlas.phone_names[phone] for phone in atlas.phone_of_row[spoken].tolist())
    commonest = [name for name, _ in counts.most_common(3)]
    if len(counts) <= 3:
        return ", ".join(commonest)
    kinds = {commonest[0]: commonest[0]} | _CLASSES
    for kind, members in kinds.items():
        if len(spoken) <= _SMALL_NODE and len(members.split()) > _NARROW_CLASS:
            break  # its commonest phones say more
        if sum(counts[name] for name in members.split()) >= _MOSTLY * len(spoken):
            return f"mostly {kind}"
    return f"{', '.join(commonest)} and others"


@lru_cache(maxsize=8)
def level_names(atlas: Atlas, tree: GaussianTree) -> tuple[str, ...]:
    """The root first. Neighbouring levels may share one."""
    names = ["all speech"]
    for level in tree.levels[1:-1]:
        phones = _phones_in_a_typical_node(atlas, level)
        name = next((name for most, name in _LEVEL_NAMES if phones <= most), "broad classes")
        names.append(name)
    return (*names, "its own frames")


def _phones_in_a_typical_node(atlas: Atlas, level: Level) -> float:
    counts = np.zeros((len(level.sizes), len(atlas.phone_names)))
    np.add.at(counts, (level.node_of, atlas.phone_of_row), 1)
    covered = np.cumsum(-np.sort(-counts, axis=1), axis=1)
    needed = 1 + (covered < _BULK * level.sizes[:, None]).sum(axis=1)
    return float(np.median(needed[level.node_of]))


def gaussian_in_words(passage: Passage, stream: int, row: int) -> str:
    """Like “EH in “seven””, with the word in which it has explained most frames."""
    atlas = passage.atlas
    phone = int(atlas.phone_of_row[row])
    name, frames = atlas.phone_names[phone], _frames_by_word(passage, stream, row)
    if atlas.model.phones.is_filler[phone]:
        return "silence" if phone == atlas.model.phones.silence else "noise"
    words = (word for word, _ in frames.most_common())
    word = next((word for word in words if phone in atlas.phones_of_word(word)), name)
    return name if word == name else f"{name} in “{as_shown(word)}”"


def in_a_sentence(word: str) -> str:
    """There “a” is the article, and no letter."""
    return word if word == "a" else as_shown(word)


def as_shown(word: str) -> str:
    """A spoken letter is written as a capital."""
    return word.upper() if len(word) == 1 else word


def _frames_by_word(passage: Passage, stream: int, row: int) -> Counter[str]:
    found, rate = Counter[str](), passage.atlas.model.front_end.frame_rate
    track = next((track for track in passage.tracks.values() if track.posterior), None)
    for step in track.steps if track else ():
        if step.shares and len(frames := step.shares[stream].given_to(row)[0]):
            for word, start, end in step.segments.words:
                found[word] += int(np.count_nonzero((frames >= start * rate) & (frames < end * rate)))
    return +found
