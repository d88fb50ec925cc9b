"""What an experiment compares, and on which recogniser."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from adaptlab.adaptation.options import Options
from adaptlab.adaptation.registry import UNADAPTED, find_method
from adaptlab.audio.channels import CHANNELS, CLEAN
from adaptlab.base.errors import Faults, refusal
from adaptlab.model.catalogue import DEFAULT_MODEL

ISOLATED, LOOP, PAIRS = GRAMMAR_NAMES = ("isolated", "loop", "pairs")  # each is made from the source's texts
PRESETS = ("default", "paper")
DEFAULT_METHODS = (UNADAPTED, "map", "mllr", "mllr+map", "tree", "smap", "qb")
DEFAULT_SIZES = (1, 2, 5, 10, 20, 50, 100, 300)


@dataclass(frozen=True)
class Settings:
    model: str = DEFAULT_MODEL  # a name or a path
    grammar: str = ISOLATED  # one of `GRAMMAR_NAMES`, or a path
    dictionary: str | None = None  # a path to extra pronunciations
    methods: tuple[str, ...] = DEFAULT_METHODS
    sizes: tuple[int, ...] | None = None  # None: `DEFAULT_SIZES`, as far as the data goes
    speakers: tuple[str, ...] | None = None  # None: all
    preset: str = PRESETS[0]
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by method, changes to the preset
    unsupervised: bool = False
    exact: bool = False  # search with no beam
    channel: str = CLEAN  # what the audio is put through before it is heard

    @property
    def adapting_methods(self) -> list[str]:
        return [name for name in dict.fromkeys(self.methods) if name != UNADAPTED]

    def preset_of(self, name: str) -> Options:
        method = find_method(name)
        return method.paper if self.preset == "paper" else method.default

    def options_of(self, name: str) -> Options:
        return self.preset_of(name).changed(**self.options.get(name, {}))

    def check(self, faults: Faults) -> None:
        if self.preset not in PRESETS:
            faults.add(f"there is no preset “{self.preset}”", f"Choose {' or '.join(PRESETS)}.")
        if self.channel not in CHANNELS:
            faults.add(f"there is no channel “{self.channel}”", f"Choose from {', '.join(CHANNELS)}.")
        if not self.methods:
            faults.add("no method is chosen", "Choose at least one.")
        if self.speakers == ():
            faults.add("no speaker is chosen", "Choose at least one.")
        if any(size < 0 for size in self.sizes or ()):
            faults.add("a size is negative", "Give numbers of utterances, such as 1,5,10.")
        for name in [*self.adapting_methods, *self.options]:
            with faults.collecting():
                self.options_of(name)


def parse_sizes(text: str) -> tuple[int, ...]:
    parts = text.replace(",", " ").replace(";", " ").split()
    if not parts or not all(part.isdecimal() and len(part) < 10 for part in parts):
        raise refusal(f"“{text}” is not a list of sizes", "Give whole numbers of utterances, such as 1,5,10.")
    return tuple(sorted({int(part) for part in parts}))


def parse_changes(assignments: Iterable[str], base: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    """Add assignments such as `smap.tau=10` to the changes in `base`."""
    changes = {method: dict(values) for method, values in base.items()}
    for assignment in assignments:
        target, equals, value = assignment.partition("=")
        method, dot, name = target.strip().lower().rpartition(".")
        if not (equals and dot):
            raise refusal(f"“{assignment}” sets no option", "Write METHOD.OPTION=VALUE, such as smap.tau=10.")
        changes.setdefault(method, {})[name.replace("-", "_")] = value
    return changes
