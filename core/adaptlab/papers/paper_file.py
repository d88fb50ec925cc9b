"""A paper's study: an ordinary study file, with a section that names its curves and its findings."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from adaptlab.adaptation.options import Options
from adaptlab.base.errors import refusal
from adaptlab.base.shipped import shipped_folder
from adaptlab.experiment.session_file import read_json, settings_from
from adaptlab.experiment.settings import Settings
from adaptlab.experiment.study_file import FORMAT, SUFFIX, VERSION
from adaptlab.experiment.variants import method_of


@dataclass(frozen=True)
class Curve:
    name: str  # a method, and in brackets whatever sets it apart
    options: dict[str, Any] = field(default_factory=dict)
    like: str = ""  # a method whose options it takes where both have them, so that only the idea differs
    unsupervised: bool = False
    after_another: bool = False  # it has first learned from another speaker
    refreshed: bool = False  # and its prior is refreshed at the change

    @property
    def method(self) -> str:
        return method_of(self.name)

    def changes(self, settings: Settings) -> dict[str, Any]:
        """To the preset of `settings`."""
        own = {each.name for each in fields(settings.preset_of(self.method))} - {each.name for each in fields(Options)}
        borrowed = vars(settings.preset_of(self.like)) if self.like else {}
        return {name: value for name, value in borrowed.items() if name in own} | self.options


@dataclass(frozen=True)
class Finding:
    says: str
    test: str  # one of `verdicts.TESTS`
    first: str
    second: str = ""
    sizes: str = "all"  # or first, little, much or last


@dataclass(frozen=True)
class Paper:
    name: str
    title: str
    corpus: str  # the one that its authors used
    sizes: tuple[int, ...] | None
    curves: tuple[Curve, ...]
    findings: tuple[Finding, ...]


def all_papers() -> dict[str, Paper]:
    return {path.stem: _read(path) for path in sorted((shipped_folder("resources") / "papers").glob(f"*{SUFFIX}"))}


def find_paper(name: str) -> Paper:
    """By its own name, or by that of its method."""
    papers = all_papers()
    for paper in papers.values():
        if name.strip().lower() in (paper.name, paper.curves[0].method):
            return paper
    raise refusal(f"there is no paper “{name}”", f"Choose from {', '.join(papers)}.")


def _read(path: Path) -> Paper:
    stored = read_json(path, FORMAT, VERSION)
    own = stored["paper"]
    curves, findings = (Curve(**each) for each in own["curves"]), (Finding(**each) for each in own["findings"])
    return Paper(
        path.stem, own["title"], own["corpus"], settings_from(stored, path).sizes, tuple(curves), tuple(findings)
    )
