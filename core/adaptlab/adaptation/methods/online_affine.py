"""On-line Bayesian affine transforms on a tree, with heavy-tailed priors (Wang and Zhao 2000)."""

from dataclasses import dataclass, replace

import numpy as np

from adaptlab.adaptation.constrained import AffineSums, constrained, newton_step, node_transforms, plain_variances
from adaptlab.adaptation.gaussian_tree import GaussianTree, gaussian_tree
from adaptlab.adaptation.generalized_gaussian import SCALES, GeneralizedGaussian
from adaptlab.adaptation.method import Adapted, OnlineMethod
from adaptlab.adaptation.options import Options, branching_option, depth_option, option
from adaptlab.adaptation.regression import TransformTrace, TreeTransforms, free_coefficients, identity
from adaptlab.adaptation.structural import TreeTrace, TreeWeights
from adaptlab.base.arrays import Flags, Floats, Ints
from adaptlab.features.arrangements import CEPSTRA
from adaptlab.model.acoustic import Model
from adaptlab.model.stream import Stream
from adaptlab.statistics.sums import GaussianSums, Statistics

_FORMS = ("diagonal", "block", "full")
_FEWEST_SPEAKERS = 4
_NO_SPEAKERS = "the model knows too few training speakers, so the prior backed off to a plain one about the identity"


@dataclass(frozen=True)
class AffineOptions(Options):
    shape: float = option(1.0, "Prior shape γ", "2 is Gaussian. Less has heavier tails.", least=0.3, most=5, symbol="γ")
    prior: str = option(
        "speakers",
        "Prior",
        "Fitted to the training speakers, or plain about the identity.",
        choices=("speakers", "plain"),
    )
    scale: str = option(
        "likeliest",
        "Prior scale",
        "The likeliest for the speakers, equation 9 as printed, or as stiff about its mean as the Gaussian prior.",
        choices=SCALES,
        symbol="Σ",
    )
    strength: float = option(3.0, "Prior strength", "How many times the prior counts.", least=1e-6)
    form: str = option(
        "block", "Matrix form", "With mdl, the data chooses.", choices=(*_FORMS, "mdl"), symbol="the form of A"
    )
    energy_apart: bool = option(
        False, "Energy apart", "In a block matrix, the energy is a block of its own, and not one of the cepstra."
    )
    cut: str = option(
        "frames",
        "Node used",
        "A Gaussian's deepest ancestor with enough frames, or the one that minimum description length picks.",
        choices=("frames", "mdl"),
    )
    min_frames: float = option(200.0, "Frames needed", "A node with fewer leaves its Gaussians to its parent.")
    depth: int = depth_option(4)
    branching: int = branching_option(2)
    needs_products = True
    added_later = ("scale", "energy_apart")


@dataclass(frozen=True, eq=False)
class Family:
    """The maps of one matrix form, for every node."""

    form: str
    free: Flags
    prior: GeneralizedGaussian
    maps: Floats


@dataclass(frozen=True, eq=False)
class Memory:
    """All that one stream keeps of the past. Its size doesn't depend on the number of utterances."""

    tree: GaussianTree
    sums: AffineSums
    families: tuple[Family, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class AffineTrace(TreeTrace, TransformTrace):
    memories: tuple[Memory, ...]


def start(model: Model, options: AffineOptions) -> Adapted:
    memories, nothing = [], Statistics.empty(model, with_products=True)
    for number, (stream, unseen) in enumerate(zip(model.streams, nothing.gaussians, strict=True)):
        tree, families = gaussian_tree(stream, options.depth, options.branching), []
        sums = AffineSums.of_clusters(stream, unseen, tree)
        forms = _FORMS[: 2 + (stream.dimensions > model.front_end.block)]  # else block is full
        for form in forms if options.form == "mdl" else [options.form]:
            free = _free(model, number, form, options)
            maps = np.tile(identity(stream.dimensions), (len(sums.frames), 1, 1))
            families.append(Family(form, free, _prior(model, number, free, options), maps))
        memories.append(Memory(tree, sums, tuple(families)))
    return _handed_down(model, memories, options)


def update(model: Model, before: Adapted, statistics: Statistics, options: AffineOptions) -> Adapted:
    assert isinstance(before.trace, AffineTrace)
    parts = zip(before.trace.memories, model.streams, statistics.gaussians, strict=True)
    return _handed_down(model, [_learned(*part, options) for part in parts], options)


def _free(model: Model, stream: int, form: str, options: AffineOptions) -> Flags:
    """The paper's blocks are the cepstra, the energy and the deltas (section 4, II)."""
    front_end = model.front_end
    free = free_coefficients(form, model.streams[stream].dimensions, front_end.block)
    if form == "block" and options.energy_apart and not front_end.projection:
        is_energy = np.array([feature == (CEPSTRA, 0) for feature in front_end.layout[model.columns[stream]]])
        free[:, :-1] &= is_energy[:, None] == is_energy
    return free


def _prior(model: Model, stream: int, free: Flags, options: AffineOptions) -> GeneralizedGaussian:
    plain = plain_variances(model.streams[stream])
    if model.priors and _has_speakers(model) and options.prior == "speakers":
        samples = model.priors.streams[stream].transforms.astype(np.float64)
        return GeneralizedGaussian.fitted(samples, free, options.shape, plain, options.scale)  # (7)
    return GeneralizedGaussian.with_variances(identity(len(free)), plain, free, options.shape, options.scale)


def _has_speakers(model: Model) -> bool:
    return model.priors is not None and len(model.priors.streams[0].transforms) >= _FEWEST_SPEAKERS


def _learned(memory: Memory, stream: Stream, seen: GaussianSums, options: AffineOptions) -> Memory:
    """Upwards: one Newton step (1) in each node that the utterance reached."""
    new = AffineSums.of_clusters(stream, seen, memory.tree)
    sums, reached, families = memory.sums + new, np.flatnonzero(new.frames), []
    for family in memory.families:
        maps = family.maps.copy()
        maps[reached] = newton_step(sums.nodes(reached), maps[reached], family.free, family.prior, options.strength)
        families.append(replace(family, maps=maps))
    return Memory(memory.tree, sums, tuple(families))


def _handed_down(model: Model, memories: list[Memory], options: AffineOptions) -> Adapted:
    """Downwards: each Gaussian takes the map of its deepest chosen node."""
    fitted, trees = [], []
    for memory in memories:
        (family, nodes), tree = _chosen(memory, options), memory.tree
        each = node_transforms(tree, nodes, memory.sums.frames[nodes], family.form, family.maps[nodes])
        fitted.append(TreeTransforms(tree, tuple(each)))
        trusts = [np.zeros((len(level.parents), 1)) for level in tree.levels]
        for transform in fitted[-1].transforms:
            trusts[transform.level][transform.node] = 1
        trees.append(TreeWeights(tree, tuple(trusts)))
    notes = (_NO_SPEAKERS,) if options.prior == "speakers" and not _has_speakers(model) else ()
    trace = AffineTrace(trees=tuple(trees), transforms=tuple(fitted), memories=tuple(memories), notes=notes)
    return Adapted(replace(model, streams=tuple(map(constrained, model.streams, fitted))), trace)


def _chosen(memory: Memory, options: AffineOptions) -> tuple[Family, Ints]:
    """The form and the nodes with the shortest description: −Q, and ½·log(frames) for each parameter."""
    frames, parents = memory.sums.frames, memory.tree.parents_of_clusters
    is_offered = frames > (options.min_frames if options.cut == "frames" else 0)
    is_offered[0] = frames[0] > 0
    if options.cut == "frames" and len(memory.families) == 1:
        return memory.families[0], np.flatnonzero(is_offered)
    choices = []
    for family in memory.families:
        # What each node saves by having its own map in place of its parent's.
        own, inherited = (memory.sums.objective(maps) for maps in (family.maps, family.maps[parents]))
        price, is_used = family.free.sum() / 2 * np.log(max(frames[0], 1)), is_offered.copy()
        savings = np.append(own[0], own[1:] - inherited[1:]) - price
        for node in range(len(frames) - 1, 0, -1):
            is_used[node] &= options.cut == "frames" or savings[node] > 0
            savings[parents[node]] += savings[node] * is_used[node]
        for node in range(1, len(frames)):
            is_used[node] &= is_used[parents[node]]
        choices.append((savings[0], family, np.flatnonzero(is_used)))
    return max(choices, key=lambda choice: choice[0])[1:]


METHOD = OnlineMethod(
    name="online-affine",
    title="On-line affine transforms",
    start=start,
    update=update,
    default=AffineOptions(iterations=1, block=1, shape=2, strength=0.3, depth=6, min_frames=10),
    paper=AffineOptions(
        iterations=1, block=1, shape=2, scale="printed", strength=1, energy_apart=True, depth=6, min_frames=0
    ),
)
