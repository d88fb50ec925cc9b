"""Results kept in a session, which count only while everything that they came from is unchanged."""

import hashlib
import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from adaptlab.base.errors import InputError
from adaptlab.base.files import read_bytes, read_text, write_text
from adaptlab.base.versions import __version__, check_format
from adaptlab.experiment.accuracy import shared_errors
from adaptlab.experiment.curves import Point, revision_of
from adaptlab.experiment.results import Results
from adaptlab.experiment.session_file import check_inside
from adaptlab.experiment.settings import Settings, files_of
from adaptlab.experiment.source import Source

FORMAT, VERSION = "adaptlab-results", 2  # in version 1, a point has no `revision`
OUTDATED = "an earlier version of the method measured this, so run it afresh for today's figure"
RESULTS_FILE, TABLE_FILE = "results.json", "results.csv"


def fingerprint(source: Source, settings: Settings) -> str:
    """It follows the contents of files and not their paths or dates, so a session can be moved."""
    options = {name: settings.options_of(name).identifying_values() for name in settings.variants}
    files = {name: _digest(path) for name, path in files_of(settings).items()}
    digests = {audio: _digest(audio) for audio in {row.audio for row in source.utterances}}
    rows = [(digests[row.audio], row.part, row.speaker, row.role, row.words) for row in source.utterances]
    chosen = asdict(replace(settings, options=options)) | files
    for name in ("keep_case", "text", "reject"):
        if not chosen[name]:  # results that were stored before it existed still count
            del chosen[name]
    everything: list[object] = [__version__, chosen, rows, source.texts]
    if any(row.raw_rate for row in source.utterances):
        everything.append([row.raw_rate for row in source.utterances])
    return hashlib.sha256(json.dumps(everything, sort_keys=True).encode()).hexdigest()


def write_results(folder: Path, results: Results, made_from: str) -> None:
    stored = {"format": FORMAT, "version": VERSION, "fingerprint": made_from, "available": results.available}
    stored |= {
        "methods": results.methods,
        "sizes": results.sizes,
        "orders": results.orders,
        "points": list(map(packed, results.in_order())),
    }
    for name in (RESULTS_FILE, TABLE_FILE):
        check_inside(folder, name)
    write_text(folder / RESULTS_FILE, json.dumps(stored, ensure_ascii=False) + "\n")
    write_text(folder / TABLE_FILE, results.as_csv())


def read_results(folder: Path, made_from: str) -> Results | None:
    """None if there are none, or if they are stale or damaged: they can always be measured again."""
    path = folder / RESULTS_FILE
    try:
        stored = json.loads(read_text(path))
        check_format(stored, FORMAT, VERSION, path)
        if stored["fingerprint"] != made_from:
            return None
        results = Results(stored["available"], tuple(stored["methods"]), tuple(stored["sizes"]), len(stored["points"]))
        results.orders = tuple(stored.get("orders", (0,)))
        for point in stored["points"]:
            results.add(replace(unpacked(point), is_cached=True))
        results.as_csv()  # reads every field, so that damage shows here
    except (InputError, ValueError, LookupError, TypeError, AttributeError, ZeroDivisionError, RecursionError):
        return None
    return results


def packed(point: Point) -> dict[str, Any]:
    return vars(point) | {"errors_by_utterance": [list(vars(each).values()) for each in point.errors_by_utterance]}


def unpacked(stored: dict[str, Any]) -> Point:
    fields: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value for name, value in stored.items()
    }
    fields["errors_by_utterance"] = tuple(shared_errors(*counts) for counts in fields["errors_by_utterance"])
    point = Point(**fields)
    if point.revision < revision_of(point.method) and OUTDATED not in point.notes:
        return replace(point, notes=(*point.notes, OUTDATED))
    return point


def _digest(path: Path) -> str:
    try:
        files = sorted(each for each in path.iterdir() if each.is_file()) if path.is_dir() else [path]
        return " ".join(hashlib.sha256(read_bytes(file)).hexdigest() for file in files if file.is_file())
    except (InputError, OSError, ValueError):
        return "unreadable"
