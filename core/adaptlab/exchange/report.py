"""One HTML file that holds an experiment's curves, numbers, settings, credits and command."""

import math
import platform
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from html import escape
from importlib import metadata

from adaptlab.adaptation.options import shown
from adaptlab.adaptation.registry import UNADAPTED
from adaptlab.base.errors import counted
from adaptlab.base.versions import __version__
from adaptlab.experiment.results import Results
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.source import Source

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#b5539a", "#a98600", "#5b3fd1", "#111111")
_DASHES = ("none", "9 3", "2 3")
_LEFT, _TOP, _WIDTH, _HEIGHT = 60, 15, 520, 330
_STYLE = """body { font: 15px/1.45 sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em; color: #1c1e21 }
table { border-collapse: collapse } th, td { padding: .2em .7em; border-bottom: 1px solid #ddd; text-align: left }
pre { white-space: pre-wrap; background: #f2f3f5; padding: .7em } svg, img { max-width: 100% }"""
_MODEL_CREDITS = {
    "en-us": "The model en-us and its dictionary are CMU Sphinx's. Its priors are learned from CMU AN4.",
    "alphadigits": "The model alphadigits is learned from CMU AN4, and uses the CMU dictionary.",
}


def page(title: str, parts: Iterable[str]) -> str:
    """`parts` are HTML already."""
    head = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    return "\n".join([head, f"<h1>{escape(title)}</h1>", *parts, "</html>\n"])


def tagged(tag: str, text: object) -> str:
    return f"<{tag}>{escape(str(text))}</{tag}>"


def table(headings: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [
        "".join(tagged("th", each) for each in headings),
        *("".join(tagged("td", each) for each in row) for row in rows),
    ]
    return "<table>" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def command_for(source: Source, settings: Settings) -> str:
    words = ["adaptlab", "run", str(source.manifest), "--methods", ",".join(settings.methods)]
    for name, value in asdict(settings).items():
        if name in ("options", "sweep"):
            for method, changes in value.items():
                for key, given in changes.items():
                    text = shown(given) if name == "options" else ",".join(map(shown, given))
                    words += ["--set" if name == "options" else "--sweep", f"{method}.{key}={text}"]
        elif value and name != "methods":
            words.append(
                f"--{name}"
                + ("" if value is True else f"={','.join(map(str, value)) if isinstance(value, tuple) else value}")
            )
    return shlex.join(words)


def report(source: Source, settings: Settings, results: Results, notes: Sequence[str] = ()) -> str:
    parts = [tagged("p", "It was stopped before the end, so some points are missing.")] * (not results.is_complete)
    parts += [tagged("p", "Word accuracy in %, by adaptation utterances, with 95% intervals."), curves_svg(results)]
    pools: dict[str, str | None] = {f"Pooled over {counted(len(results.speakers()), 'speaker')}": None}
    for title, speaker in (
        pools | {f"Speaker {name}": name for name in results.available if len(results.available) > 1}
    ).items():
        sizes, rows = [0, *results.sizes_of(speaker)], []
        for method in (UNADAPTED, *results.methods):
            cells = {
                at.utterances: "{:.1f} ({:.1f} to {:.1f})".format(at.errors.accuracy, *at.interval)
                for at in results.curve(method, speaker)
            }
            rows.append([method, *(cells.get(size, "") for size in sizes)])
        parts += [tagged("h2", title), table(["method", *sizes], rows)]
    remarks = [*notes, *results.remarks()]
    parts += [tagged("h2", "Notes")] * bool(remarks) + [tagged("p", each) for each in remarks]
    options = (
        (name, ", ".join(f"{k}={shown(v)}" for k, v in asdict(settings.options_of(name)).items()))
        for name in results.methods
    )
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "numba", "scipy", "pocketsphinx"))
    parts += [tagged("h2", "Settings"), table(["method", "options"], options)]
    parts += [tagged("h2", "To reproduce it"), tagged("pre", command_for(source, settings))]
    parts.append(tagged("p", f"adaptlab {__version__}, Python {platform.python_version()}, {libraries}."))
    credits = filter(None, (source.about.credit, _MODEL_CREDITS.get(settings.model)))
    return page(source.title, [*parts, tagged("h2", "Credits"), *(tagged("p", each) for each in credits)])


def curves_svg(results: Results) -> str:
    """Drawn here, so that a report needs neither a display nor a plotting library."""
    curves = {method: results.curve(method) for method in (UNADAPTED, *results.methods)}
    heights = [edge for curve in curves.values() for at in curve for edge in at.interval] or [0, 100]
    step = next((each for each in (2, 5, 10, 20, 50) if max(heights) - min(heights) <= 8 * each), 200)
    low, high = math.floor(min(heights) / step) * step, math.ceil(max(heights) / step + 1e-9) * step
    sizes = [0, *results.sizes]

    def x(size: int) -> float:
        return _LEFT + _WIDTH * (
            0.1 + 0.87 * math.log(size / sizes[1]) / math.log(max(sizes[-1] / sizes[1], 2)) if size else 0.02
        )

    def y(accuracy: float) -> float:
        return _TOP + _HEIGHT * (high - accuracy) / (high - low)

    def text(at_x: float, at_y: float, words: object, anchor: str = "middle", more: str = "") -> str:
        return f'<text x="{at_x:.1f}" y="{at_y:.1f}" text-anchor="{anchor}" {more}>{escape(str(words))}</text>'

    bottom, parts = _TOP + _HEIGHT, []
    for level in range(low, high + 1, step):
        parts += [
            f'<path d="M{_LEFT} {y(level):.1f}h{_WIDTH}" stroke="#ddd"/>',
            text(_LEFT - 6, y(level) + 4, level, "end"),
        ]
    parts += [text(x(size), bottom + 18, size) for size in sizes]
    parts.append(text(_LEFT + _WIDTH / 2, bottom + 40, "Adaptation utterances (log scale)"))
    parts.append(text(-_TOP - _HEIGHT / 2, 16, "Word accuracy (%)", more='transform="rotate(-90)"'))
    for number, (method, curve) in enumerate(curves.items()):
        colour, dashes = (
            ("#6b7078", "5 4") if method == UNADAPTED else (_COLOURS[(number - 1) % 7], _DASHES[(number - 1) // 7 % 3])
        )
        pen, start = f'stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}" fill="none"', curves[UNADAPTED]
        places = [(x(at.utterances), y(at.errors.accuracy)) for at in start + curve]
        places += [(_LEFT + _WIDTH, places[0][1])] if method == UNADAPTED and places else []
        parts.append(f'<polyline points="{" ".join(f"{a:.1f},{b:.1f}" for a, b in places)}" {pen}/>')
        for at in curve:
            parts.append(
                f'<path d="M{x(at.utterances):.1f} {y(at.interval[0]):.1f}V{y(at.interval[1]):.1f}" '
                f'stroke="{colour}" opacity=".4"/>'
            )
            parts.append(
                f'<circle cx="{x(at.utterances):.1f}" cy="{y(at.errors.accuracy):.1f}" r="3" fill="{colour}"/>'
            )
        row = _TOP + 10 + 20 * number
        parts += [
            f'<path d="M{_LEFT + _WIDTH + 14} {row}h26" {pen}/>',
            text(_LEFT + _WIDTH + 46, row + 4, method, "start"),
        ]
    size = f"0 0 {_LEFT + _WIDTH + 60 + 8 * max(map(len, curves))} {max(bottom + 50, 30 + 20 * len(curves))}"
    look = 'font-family="sans-serif" font-size="13" role="img"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{size}" {look}>{"".join(parts)}</svg>'
