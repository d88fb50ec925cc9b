"""The table that lists a corpus's utterances."""

import math
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from adaptlab.audio.formats import RAW_SUFFIXES
from adaptlab.audio.opening import HIGHEST_RATE, LOWEST_RATE
from adaptlab.base.errors import Faults
from adaptlab.base.files import read_text
from adaptlab.corpus.findings import Findings, some
from adaptlab.corpus.json_rows import is_json, parse_json_table
from adaptlab.corpus.naming import ROLE_NAMES, role_along, role_in, shared_depth, suffix_of
from adaptlab.corpus.paths import as_written, locate
from adaptlab.corpus.roles import with_roles
from adaptlab.corpus.segments import WHOLE, are_cut_already, channels_by_label, span_of
from adaptlab.corpus.sexes import note_unread_sexes, sex_in
from adaptlab.corpus.speakers import with_speakers
from adaptlab.corpus.tables import Row, as_text_cell, format_table, from_text_cell, parse_table
from adaptlab.corpus.utterance import HELD, ONLY_SPEAKER, Utterance

Locator = Callable[[list[str]], dict[str, Path]]  # from what is written to the files that are found
_STATED_ROLES = ROLE_NAMES | {HELD: HELD}


def read_manifest(path: Path, faults: Faults, notes: list[str], default_role: str = "") -> list[Utterance]:
    """A session's rows, all of them and just as they are listed. Those that are not well formed go to `faults`.

    Without roles, the rows get `default_role`, or else are split into `adapt` and `test`.
    """

    def beside(names: list[str]) -> dict[str, Path]:
        return {name: audio for name in names if (audio := locate(name, path.parent))}

    found = Findings(faults, notes, default_role=default_role)
    return with_roles(with_speakers(read_rows(path, beside, found), found), path.name, found)


def read_rows(path: Path, locator: Locator, found: Findings, role: str = "", speaker: str = "") -> list[Utterance]:
    """`role` and `speaker` are what the table's name and place suggest, for when it has no column for them."""
    text = read_text(path)
    rows = (parse_json_table if is_json(text) else parse_table)(text, path, found.faults, found.notes)
    if not rows:
        return []
    if "speaker" not in rows[0].cells and not speaker:
        found.speakers_are_guessed = True
        found.notes.append(f"{path.name} has no column “speaker”, so all rows count as one speaker's.")
    note_unread_sexes((row.cells.get("sex", "") for row in rows), path.name, found.notes)
    found.roles_are_stated = any(row.cells.get("role") for row in rows)
    roles = _stated_roles(rows, path, found.faults) if found.roles_are_stated else _named_roles(rows, role, path, found)
    places, channels = locator([row.cells["audio"] for row in rows if row.cells["audio"]]), channels_by_label(rows)
    utterances = []
    for row, own_role in zip(rows, roles, strict=True):
        audio = places.get(row.cells["audio"]) or as_written(row.cells["audio"], path.parent)
        row.cells.setdefault("speaker", speaker or ONLY_SPEAKER)
        utterance = _utterance(row, audio, own_role or "", channels, path, found.faults)
        if utterance and own_role is not None:
            utterances.append(utterance)
    if any(row.start for row in utterances) and are_cut_already(
        [(row.audio, row.start, row.end) for row in utterances]
    ):
        found.notes.append(f"Each recording of {path.name} is as long as its times span, so it is read whole.")
        return [replace(row, start=WHOLE[0], end=WHOLE[1]) for row in utterances]
    return utterances


def _stated_roles(rows: list[Row], path: Path, faults: Faults) -> Sequence[str | None]:
    roles = [_STATED_ROLES.get(row.cells["role"].lower()) for row in rows]
    for row, role in zip(rows, roles, strict=True):
        if role is None:
            problem = f"“{row.cells['role']}” is not a role" if row.cells["role"] else "the row has no role"
            faults.add(problem, "Write adapt, test or train.", path, row.line)
    return roles


def _named_roles(rows: list[Row], role: str, path: Path, found: Findings) -> Sequence[str | None]:
    """From a column such as “split”, else from the table's name, else from the folders in which the paths differ."""
    parts = dict.fromkeys(row.cells.get("part", "") for row in rows)
    if any(map(role_in, parts)):
        if unknown := [f"“{part}”" for part in parts if not role_in(part)]:
            found.notes.append(f"In {path.name}, rows whose split is {some(unknown)} are held back: that is no role.")
        return [role_in(row.cells["part"]) or HELD for row in rows]
    if role:
        return [role] * len(rows)
    folders = [row.cells["audio"].replace("\\", "/").rpartition("/")[0] for row in rows]
    steps = {folder: folder.split("/") for folder in folders}
    shared = shared_depth(steps.values())
    roles = {folder: role_along(names[shared:]) for folder, names in steps.items()}
    return [roles[folder] for folder in folders]


def _utterance(
    row: Row, audio: Path, role: str, channels: dict[str, int], path: Path, faults: Faults
) -> Utterance | None:
    cells, before = row.cells, len(faults)
    speaker = from_text_cell(unicodedata.normalize("NFC", " ".join(cells["speaker"].split())))
    if not cells["audio"]:
        faults.add("the row names no audio file", "Fill in the column “audio”, or remove the row.", path, row.line)
    if not speaker:
        faults.add("the row names no speaker", "Fill in the column “speaker”.", path, row.line)
    try:
        start, end = span_of(cells)
        channel = int(cells.get("channel") or channels.get(cells.get("side", ""), 0))
    except ValueError:
        channel = -1
    if channel < 0:
        remedy = "Give rising times in seconds, and a channel from 1."
        faults.add("the times or the channel make no sense", remedy, path, row.line)
    rate = _raw_rate(row, path, faults)
    if len(faults) > before:
        return None
    text, warning = from_text_cell(cells["text"]), cells.get("warning", "")
    span, sex = (start, end, channel or None), sex_in(cells.get("sex", ""))
    return Utterance(audio, speaker, role, text, row.line, warning, *span, path, raw_rate=rate, sex=sex)


def _raw_rate(row: Row, path: Path, faults: Faults) -> int | None:
    """For any other audio, a column “rate” may as well be of syllables."""
    written = row.cells.get("rate", "")
    if not written or suffix_of(row.cells["audio"]) not in RAW_SUFFIXES:
        return None
    number = "".join(written.lower().split()).removesuffix("hz")
    try:
        rate = float(number[:-1].replace(",", ".")) * 1000 if number.endswith("k") else float(number.replace(",", ""))
    except ValueError:
        rate = 0
    if LOWEST_RATE <= rate <= HIGHEST_RATE:
        return round(rate)
    faults.add(f"“{written}” is not a sampling rate", "Give it in hertz, such as 16000.", path, row.line)
    return None


def format_manifest(utterances: Sequence[Utterance], folder: Path) -> str:
    has_parts = any(each.part != (*WHOLE, None) for each in utterances)
    has_rates = any(each.raw_rate for each in utterances)
    has_sexes = any(each.sex for each in utterances)
    header = ["audio", "speaker", "role", "text", "warning"]
    if has_sexes:
        header.append("sex")
    if has_parts:
        header += ["from seconds", "to seconds", "audio channel"]
    rows = [[*header, "rate"] if has_rates else header]
    for each in utterances:
        audio = each.audio.relative_to(folder) if each.audio.is_relative_to(folder) else each.audio.absolute()
        cells = [audio.as_posix(), *map(as_text_cell, (each.speaker, each.role, each.text, each.warning))]
        if has_sexes:
            cells.append(each.sex)
        if has_parts:
            cells += [str(each.start), "" if each.end == math.inf else str(each.end), str(each.channel or "")]
        rows.append([*cells, str(each.raw_rate or "")] if has_rates else cells)
    return format_table(rows, "\t")
