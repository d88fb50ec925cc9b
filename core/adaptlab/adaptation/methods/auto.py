"""Our own method: eigenvoices, then regression on a tree, then a bias on a tree. docs/auto.md explains it."""

from dataclasses import dataclass, replace

import numpy as np

from adaptlab.adaptation.change import CHANGED, Watch
from adaptlab.adaptation.discrete import map_weights, shared_weights
from adaptlab.adaptation.gaussian_tree import gaussian_tree
from adaptlab.adaptation.method import Adapted, Method, Trace, gain_over_unadapted, with_stream_values
from adaptlab.adaptation.methods import eigenvoice, smaplr
from adaptlab.adaptation.options import Options, option
from adaptlab.adaptation.regression import TreeTransforms, free_coefficients
from adaptlab.adaptation.screening import confidence, misfits, trust_in_transcripts
from adaptlab.adaptation.self_tuning import best_factor, evidence_for_level, held_out_gains
from adaptlab.adaptation.structural import NodeSums, structural_map
from adaptlab.base.arrays import Floats
from adaptlab.base.errors import counted
from adaptlab.model.acoustic import Model
from adaptlab.statistics.gather import gather
from adaptlab.statistics.sums import GaussianSums, Statistics
from adaptlab.statistics.teacher import Example, Teacher

_BIAS_TREE = (7, 4)


@dataclass(frozen=True)
class AutoOptions(Options):
    """Nothing here needs tuning. The switches are for finding out what each part is worth."""

    voices: bool = option(True, "Eigenvoices", "Start from the ways in which training speakers differed.")
    regression: bool = option(True, "Regression", "Transform the means on a tree, as smaplr does.")
    saturation: bool = option(True, "Phones must agree", "Limit what any one phone can say about shared parameters.")
    biases: bool = option(True, "Biases", "Adapt means and variances on a tree, as smap does.")
    sharing: bool = option(True, "Shared weights", "States that share a codebook learn their weights together.")
    tuning: bool = option(True, "Self-tuning", "Let the data choose the strength of each prior.")
    screening: bool = option(True, "Screening", "Discount wrong transcripts, and doubtful words when unsupervised.")
    detect: bool = option(True, "Notice a new speaker", "Live, start again when the speaker or channel changes.")
    n0: float = option(50.0, "", "")
    tr: float = option(50.0, "", "")
    tb: float = option(5.0, "", "")
    xi: float = option(50.0, "", "")
    tw: float = option(5.0, "", "")
    ts: float = option(1.0, "", "")
    ev: float = option(10.0, "", "")
    dr: int = option(3, "", "")


@dataclass(frozen=True, eq=False, kw_only=True)
class AutoTrace(smaplr.SmaplrTrace):
    # What a live run remembers, besides its statistics.
    misfits: tuple[float, ...] = ()
    suspects: Statistics | None = None  # the takes since the evidence of a change began to grow


def saturated(model: Model, statistics: Statistics, n0: float) -> Statistics:
    """A phone's frames share its own quirks, so however many there are, they count as at most n0."""
    phones = model.phone_of_gaussian
    share = (n0 / (n0 + np.bincount(phones, statistics.gaussians[0].occupancy[:, 0])))[phones, None]
    scaled = (GaussianSums(share * s.occupancy, share * s.total, share * s.squares) for s in statistics.gaussians)
    return replace(statistics, gaussians=tuple(scaled))


def shared_means(
    model: Model, statistics: Statistics, options: AutoOptions
) -> tuple[list[Floats], list[TreeTransforms], float]:
    """The means after the stages that all phones share, their transforms, and the τ that was chosen for those."""
    statistics = saturated(model, statistics, options.n0) if options.saturation else statistics
    shifts = [np.zeros_like(stream.means) for stream in model.streams]
    if options.voices and model.priors:
        voiced = eigenvoice.estimate(model, statistics, eigenvoice.EigenvoiceOptions(strength=options.ev)).model
        shifts = [new.means - old.means for new, old in zip(voiced.streams, model.streams, strict=True)]
    rest = [replace(seen, total=seen.residual(shift)) for seen, shift in zip(statistics.gaussians, shifts, strict=True)]
    tau, block = options.tr if options.regression else 1e9, model.front_end.coefficients
    if options.tuning and options.regression:
        gains = np.float64(0)
        for stream, seen in zip(model.streams, rest, strict=True):
            prior = tau * smaplr.one_frame(stream, gaussian_tree(stream, 1, 2).typical_precisions[0][0])
            data = (stream.means, seen.occupancy / stream.variances, seen.total / stream.variances)
            gains += held_out_gains(
                *data, model.phone_of_gaussian, prior, free_coefficients("block", stream.dimensions, block)
            )
        tau *= best_factor(np.asarray(gains))
    settings = smaplr.SmaplrOptions(tau=tau, depth=options.dr)
    fitted = [smaplr.fit(stream, seen, settings, block)[0] for stream, seen in zip(model.streams, rest, strict=True)]
    return (
        [each.applied_to(s.means) + shift for each, s, shift in zip(fitted, model.streams, shifts, strict=True)],
        fitted,
        tau,
    )


def estimate(model: Model, statistics: Statistics, options: AutoOptions) -> Adapted:
    moved, fitted, regression_tau = shared_means(model, statistics, options)
    means, variances, trees, chosen = [], [], [], list[float]()

    def strength(node: NodeSums, parent_bias: Floats, typical_precision: Floats) -> float:
        tuned = options.tuning and options.biases
        chosen.append(evidence_for_level(node, parent_bias, typical_precision, options.tb) if tuned else options.tb)
        return chosen[-1] if options.biases else 1e9

    for stream, seen, start in zip(model.streams, statistics.gaussians, moved, strict=True):
        leaves, tree = NodeSums.of_gaussians(replace(stream, means=start), seen), gaussian_tree(stream, *_BIAS_TREE)
        bias, scale, weighting = structural_map(leaves, tree, strength, options.xi if options.biases else None)
        means.append(start + bias)
        variances.append(stream.variances * scale)
        trees.append(weighting)
    weights = (
        shared_weights(model, statistics, options.ts) if options.sharing else [each.weights for each in model.streams]
    )
    adapted = with_stream_values(
        model, means=means, variances=variances, weights=map_weights(weights, statistics, options.tw)
    )
    by_level = ", ".join(f"{tau:g}" for tau in chosen[: len(trees[0].trust)])
    choices = f"It chose τ = {regression_tau:g} frames for the transforms, and {by_level} for the biases, root first."
    return Adapted(adapted, AutoTrace(trees=tuple(trees), transforms=tuple(fitted), choices=choices))


def with_words(teacher: Teacher, model: Model, options: AutoOptions) -> tuple[list[Example], list[float | Floats]]:
    """The examples with the words that `model` hears where they had none, and each one's weight."""
    examples, weights = list(teacher.examples), list[float | Floats]([1.0] * len(teacher.examples))
    if unknown := [at for at, example in enumerate(examples) if example.words is None]:
        assert teacher.decoder is not None
        heard = teacher.decoder.decode(
            model, [examples[at].features for at in unknown], teacher.control, with_rivals=True
        )
        for at, best in zip(unknown, heard, strict=True):
            examples[at] = Example(examples[at].features, best.words)
            if options.screening:
                weights[at] = confidence(best, len(examples[at].features), model.front_end.frame_rate)
    return examples, weights


def weighed(
    teacher: Teacher, model: Model, options: AutoOptions, trust: Floats | None = None, earlier: tuple[float, ...] = ()
) -> tuple[Statistics, Floats, list[float]]:
    """Statistics under `model`, the trust in each example, and their misfits if `trust` had to be found."""
    examples, weights = with_words(teacher, model, options)
    alignments = teacher.align(model, options.alignment == "viterbi", examples)
    kept, found = [at for at in range(len(examples)) if at not in teacher.left_out], []
    if trust is None:
        trust = np.ones(len(examples))
        if options.screening and any(example.words for example in teacher.examples):
            found = misfits(model, alignments)
            trust[kept] = trust_in_transcripts(found, earlier)
    weighted = [each.weighted(trust[at] * weights[at]) for at, each in zip(kept, alignments, strict=True)]
    teacher.latest = gather(model, weighted, teacher.control)
    return teacher.latest, trust, found


def _with_doubts(trace: Trace, trust: Floats) -> Trace:
    doubted = int(np.sum(trust < 0.5))
    return replace(
        trace, notes=(f"it discounted {counted(doubted, 'utterance')} that fit the text badly",) * bool(doubted)
    )


class Auto(Method[AutoOptions]):
    def adapt(self, teacher: Teacher, options: AutoOptions) -> Adapted:
        if options.block:
            return super().adapt(teacher, options)
        # Transcripts are judged by a model that is too stiff to have learned any wrong one by heart.
        model, trust = teacher.model, None
        statistics, everyone, _ = weighed(teacher, model, options, np.ones(len(teacher.examples)))
        adapted = Adapted(with_stream_values(model, means=shared_means(model, statistics, options)[0]), Trace())
        for _ in range(options.iterations):
            statistics, trust, _ = weighed(teacher, adapted.model, options, trust)
            adapted = estimate(model, statistics, options)
        return replace(adapted, trace=_with_doubts(adapted.trace, everyone if trust is None else trust))

    def learn(self, before: Adapted, teacher: Teacher, options: AutoOptions) -> Adapted:
        past, kept = before.trace, before.statistics
        assert isinstance(past, AutoTrace) and kept is not None
        new, trust, found = weighed(teacher, before.model, options, earlier=past.misfits)
        watch = before.watch.after(gain_over_unadapted(teacher)) if options.detect and new.frames else Watch()
        suspects = (past.suspects + new if past.suspects and before.watch.evidence else new) if watch.evidence else None
        statistics = suspects if suspects and watch.is_alarmed else kept + new
        adapted = estimate(teacher.model, statistics, options)
        remembered = () if watch.is_alarmed else (*past.misfits, *found)[-50:]
        trace = replace(_with_doubts(adapted.trace, trust), misfits=remembered, suspects=suspects)  # type: ignore[call-arg]
        trace = replace(trace, notes=(CHANGED,) * watch.is_alarmed + trace.notes)
        return replace(adapted, trace=trace, statistics=statistics, watch=watch)


METHOD = Auto("auto", "Self-tuning adaptation", estimate, default=AutoOptions(), paper=AutoOptions())
