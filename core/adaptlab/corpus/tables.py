"""Tables as people save them, and cells that stay text in a spreadsheet."""

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from adaptlab.base import limits
from adaptlab.base.errors import Faults, refusal
from adaptlab.corpus.columns import REQUIRED, chosen_columns, columns_of, is_doubtful, plain_heading
from adaptlab.corpus.naming import RECORDING_SUFFIXES, suffix_of

_DELIMITERS = "\t,;|"
_NO_ROW = ("#", "```")  # a comment, and the end of a block that was copied from Markdown
_LINES_ABOVE_HEADER = 50
_LINES_IN_CELL = 20


class Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by column name; only the columns that the header has


class Header(NamedTuple):
    line: int
    delimiter: str
    headings: list[str]


def parse_table(text: str, path: Path, faults: Faults, notes: list[str]) -> list[Row]:
    """Columns with other than the usual names are ignored."""
    lines = text.split("\n")
    limits.check_limit(len(lines), limits.ROWS, "rows", "Split it into several tables.", path)
    header = find_header(lines, path)
    columns, width = chosen_columns(header.headings, path.name, notes), len(header.headings)
    plain = list(map(plain_heading, header.headings))
    for name, at in columns.items():
        if name in (*REQUIRED, "speaker", "role") and plain.count(plain[at]) > 1:
            raise refusal(f"two columns both stand for “{name}”", "Remove or rename one.", path, header.line)
    rows = []
    for number, cells in _records(lines, header, columns["audio"]):
        if not any(cells) or (cells[0].startswith(_NO_ROW) and not any(cells[1:])) or cells == header.headings:
            continue
        if any(cells[width:]):
            problem = f"the row has {len(cells)} cells, but the header has {width}"
            faults.add(problem, f"Put quotes around a cell that contains {header.delimiter!r}.", path, number)
        else:
            cells += [""] * (width - len(cells))
            rows.append(Row(number, {name: cells[at] for name, at in columns.items()}))
    return rows


def find_header(lines: list[str], path: Path) -> Header:
    """The first line that names the required columns decides the delimiter. Titles above it are skipped."""
    closest: tuple[int, list[str]] = (1, list(REQUIRED))
    doubtful = None
    for number, line in enumerate(lines[:_LINES_ABOVE_HEADER], 1):
        for delimiter in _DELIMITERS:
            headings = split_cells(line, delimiter)
            columns = columns_of(headings)
            missing = [name for name in REQUIRED if name not in columns]
            if missing:
                closest = (number, missing) if len(missing) < len(closest[1]) else closest
            elif any(is_doubtful(headings[columns[name][0]]) for name in REQUIRED):
                doubtful = doubtful or Header(number, delimiter, headings)
            else:
                return Header(number, delimiter, headings)
    if doubtful:
        return doubtful
    remedy = "Begin with the header audio, speaker, role, text, with tabs or commas between the names."
    if not any(line.strip() for line in lines):
        raise refusal("the file is empty", remedy, path)
    raise refusal(f"the header has no column {' or '.join(f'“{n}”' for n in closest[1])}", remedy, path, closest[0])


def _records(lines: list[str], header: Header, audio_at: int) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may span lines, but a stray quote must not swallow the rows after it."""
    at = header.line
    while at < len(lines):
        cells, length = split_cells(lines[at], header.delimiter), 1
        if lines[at].count('"') % 2:
            ahead = lines[at : at + _LINES_IN_CELL]
            reader = csv.reader((line + "\n" for line in ahead), delimiter=header.delimiter, strict=True)
            try:
                joined = next(reader)
                if not _are_rows(ahead[: reader.line_num], header, audio_at):
                    cells, length = [" ".join(cell.split()) for cell in joined], reader.line_num
            except csv.Error:
                pass
        yield at + 1, cells
        at += length


def _are_rows(lines: list[str], header: Header, audio_at: int) -> bool:
    """Whether more than one of the lines names a recording, or is as wide as the table and could."""
    split = [[cell.strip(' "') for cell in line.split(header.delimiter)] for line in lines]
    if named := sum(any(suffix_of(cell) in RECORDING_SUFFIXES for cell in cells) for cells in split):
        return named > 1
    return sum(len(cells) > max(audio_at, 1) and " " not in cells[audio_at] for cells in split) > 1


def split_cells(line: str, delimiter: str) -> list[str]:
    cells = line.split(delimiter)
    if '"' in line:
        with suppress(csv.Error):  # quotes that are part of the text
            cells = next(csv.reader([line.rstrip(" ")], delimiter=delimiter, skipinitialspace=True, strict=True), [])
    return [cell.strip() for cell in cells]


def as_text_cell(text: str) -> str:
    """A spreadsheet would run text that begins like a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def from_text_cell(cell: str) -> str:
    return cell[1:] if as_text_cell(cell[1:]) == cell else cell


def format_table(rows: list[list[str]], delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()
