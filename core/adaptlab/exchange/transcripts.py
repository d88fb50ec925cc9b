"""Hypotheses as NIST's trn and CTM, and alignments as Praat TextGrids."""

import re
from collections.abc import Iterable
from pathlib import Path

from praatio import textgrid

from adaptlab.model.acoustic import Model
from adaptlab.search.decoder import TimedWord
from adaptlab.search.segments import Segments


def plain_name(text: str) -> str:
    """Fit for a file's name and for a field among spaces, whoever wrote it."""
    return re.sub(r"\W+", "_", text).strip("_")[:80] or "unnamed"


def trn_line(words: Iterable[str], name: str) -> str:
    return f"{' '.join(words)} ({name})\n".lstrip()


def ctm_lines(words: Iterable[TimedWord], name: str) -> str:
    return "".join(f"{name} 1 {start:.2f} {end - start:.2f} {word}\n" for word, start, end in words)


def write_textgrid(segments: Segments, model: Model, seconds: float, path: Path) -> None:
    grid = textgrid.Textgrid()
    phones = [(model.phones.names[phone], start, end) for phone, start, end in segments.phones]
    for name, spans in (("words", segments.words), ("phones", phones)):
        entries = [(start, min(end, seconds), text) for text, start, end in spans if start < seconds]
        grid.addTier(textgrid.IntervalTier(name, entries, 0, seconds))
    grid.save(str(path), format="long_textgrid", includeBlankSpaces=True)
