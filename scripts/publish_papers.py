"""Rerun every paper on the real corpora, and rewrite the figures and tables under docs/papers.

python scripts/publish_papers.py [SHARED [PAPER...]]
"""

import sys
from dataclasses import replace
from pathlib import Path

from adaptlab.base.control import UNWATCHED
from adaptlab.base.files import write_text
from adaptlab.experiment.source import open_source
from adaptlab.papers.paper_file import Paper, all_papers
from adaptlab.papers.report import HOW_TO_READ, VERDICT_HEADINGS, figures, verdict_rows
from adaptlab.papers.rerun import begin, measurements

ROOT = Path(__file__).resolve().parents[1]
RUNS = (("digits", "alphadigits"), ("digits", "en-us"), ("sentences", "en-us"))


def section(paper: Paper, corpus: Path, model: str, folder: Path) -> list[str]:
    source = open_source(corpus)
    source = replace(source, about=replace(source.about, title=f"{corpus.name}, {model}"))
    rerun = begin(paper, source, replace(source.settings, model=model), UNWATCHED, None, None)
    for measured in measurements(rerun, UNWATCHED, None):
        rerun.add(measured)
    lines = ["", f"## The {corpus.name}, on `{model}`", ""]
    lines += [f"    adaptlab reproduce {paper.name} ../shared/corpora/{corpus.name} --model {model}", ""]
    lines += [f"| {' | '.join(row)} |" for row in (VERDICT_HEADINGS, ["---"] * 3, *verdict_rows(rerun))] + [""]
    for name, drawing in figures(rerun).items():
        write_text(folder / (file := f"figures/{paper.name}-{corpus.name}-{model}-{name}.svg"), drawing)
        lines.append(f"![{name}]({file})")
    print(*lines, sep="\n", flush=True)
    return lines


if __name__ == "__main__":
    corpora, folder = (
        Path(sys.argv[1] if sys.argv[1:] else ROOT.parent / "shared") / "corpora",
        ROOT / "docs" / "papers",
    )
    for name in sys.argv[2:] or all_papers():
        paper = all_papers()[name]
        lines = [
            f"# {paper.title}",
            "",
            f"The paper's own speech, {paper.corpus}, is not free to use, and ours differs.",
        ]
        lines += [HOW_TO_READ, "[The papers](../papers.md) explains the tests and discusses the failures."]
        lines += [line for corpus, model in RUNS for line in section(paper, corpora / corpus, model, folder)]
        write_text(folder / f"{name}.md", "\n".join(lines) + "\n")
