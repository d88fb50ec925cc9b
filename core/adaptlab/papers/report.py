"""A rerun as figures, a table of verdicts and one HTML page."""

from adaptlab.exchange.chart import Line, accuracy_chart, chart
from adaptlab.exchange.report import credits, page, table, tagged, versions
from adaptlab.exchange.styles import Look, on_scale
from adaptlab.papers.rerun import PRESET_TITLES, Rerun
from adaptlab.papers.verdicts import CLOSE, judge

VERDICT_HEADINGS = ("Finding", *PRESET_TITLES.values())
HOW_TO_READ = (
    "After each verdict comes the gap in points, in the finding's favour, with its 95% interval. "
    f"Two methods match when that interval lies within ±{CLOSE:g}."
)


def caveat(rerun: Rerun) -> str:
    sizes = ", ".join(map(str, rerun.task.sizes))
    return (
        f"The paper's own speech, {rerun.paper.corpus}, is not free to use. This run is on other speech: "
        f"{rerun.task.source.title}, with the model {rerun.task.settings.model}, at {sizes} utterances. "
        "Little data is the lower half of those sizes."
    )


def verdict_rows(rerun: Rerun) -> list[list[str]]:
    return [
        [finding.says, *(str(judge(finding, rerun, preset)) for preset in PRESET_TITLES)]
        for finding in rerun.paper.findings
    ]


def figures(rerun: Rerun) -> dict[str, str]:
    """SVG, by a name that suits a file."""
    drawn = {}
    for preset, title in PRESET_TITLES.items():
        results, title = rerun.results[preset], f"{title}: {rerun.task.source.title}"
        drawn[preset] = accuracy_chart(results, title)
        for finding in rerun.paper.findings:
            if finding.test == "deepens" and results.is_complete and results.sizes:
                drawn[f"{preset}-weights"] = _weights_chart(rerun, preset, finding.first, title)
    return drawn


def report(rerun: Rerun) -> str:
    source, settings = rerun.task.source, rerun.task.settings
    remarks = [
        f"{title}: {remark}" for name, title in PRESET_TITLES.items() for remark in rerun.results[name].remarks()
    ]
    parts = [tagged("p", caveat(rerun)), table(VERDICT_HEADINGS, verdict_rows(rerun)), tagged("p", HOW_TO_READ)]
    parts += [*figures(rerun).values(), *[tagged("h2", "Notes")] * bool(remarks), *(tagged("p", r) for r in remarks)]
    return page(rerun.paper.title, [*parts, versions(), *credits(source, settings)])


def _weights_chart(rerun: Rerun, preset: str, curve: str, title: str) -> str:
    sizes = rerun.task.sizes
    by_level = zip(*(100 * rerun.weights_at(preset, curve, size).mean(axis=0) for size in sizes), strict=True)
    shares = [dict(zip(sizes, level, strict=True)) for level in by_level]
    names = ["unadapted", "root", *(f"level {at}" for at in range(1, len(shares) - 2)), "Gaussian"]
    colours = (on_scale(0.85 * at / (len(shares) - 1)) for at in range(len(shares)))
    lines = [Line(name, Look(c, c, "disc"), share, {}) for name, c, share in zip(names, colours, shares, strict=True)]
    return chart(lines, sizes, "Weight in the cepstra's tree (%)", title)
