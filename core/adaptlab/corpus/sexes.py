"""The column “sex”, as people fill it in."""

import re
import unicodedata
from collections.abc import Iterable

from adaptlab.corpus.findings import some
from adaptlab.corpus.utterance import Utterance

_SPELLINGS = {
    "f": "f, female, fem, woman, women, w, girl, ♀, female feminine, femme, weiblich, mujer, femenino, "
    "feminino, 女, 女性",
    "m": "m, male, masc, man, men, boy, ♂, male masculine, homme, männlich, hombre, masculino, 男, 男性",
    "": ", other, unknown, u, x, na, n a, nan, none, null, non binary, nonbinary, intersex, transgender, "
    "do not wish to say, prefer not to say",
}
_SEXES = {spelling.strip(): sex for sex, spellings in _SPELLINGS.items() for spelling in spellings.split(",")}


def _plain(written: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|[♀♂]", unicodedata.normalize("NFKC", written).lower()))


def sex_in(written: str) -> str:
    """“f”, “m”, or nothing. Numbers are not guessed at, since corpora code them both ways."""
    return _SEXES.get(_plain(written), "")


def note_unread_sexes(cells: Iterable[str], table: str, notes: list[str]) -> None:
    if unread := [f"“{written}”" for written in dict.fromkeys(cells) if _plain(written) not in _SEXES]:
        notes.append(f"In {table}, a sex of {some(unread)} counts as unknown. Write f or m.")


def sex_of_speaker(rows: Iterable[Utterance]) -> str:
    """One row is enough to say it. If rows disagree, it is unknown."""
    stated = {row.sex for row in rows if row.sex}
    return stated.pop() if len(stated) == 1 else ""
