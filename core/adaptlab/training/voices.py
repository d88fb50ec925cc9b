"""Eigenvoices: the principal components of how speakers differ from a model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from adaptlab.adaptation.discrete import use_ratios
from adaptlab.adaptation.gaussian_tree import GaussianTree, tree_by_class
from adaptlab.adaptation.methods import smaplr
from adaptlab.adaptation.structural import NodeSums, structural_map
from adaptlab.adaptation.voices import within_clusters
from adaptlab.base.arrays import Floats
from adaptlab.model.acoustic import Model
from adaptlab.model.priors import StreamPriors
from adaptlab.statistics.sums import Statistics

MOST_VOICES = 48
_CLUSTER_LEVELS = 2  # within each phone, since an accent moves one phone and leaves its neighbour
_BRANCHING = 4
_REGRESSION = smaplr.SmaplrOptions(tau=200, depth=3)
_BIAS_TAU = 15.0  # frames
_VARIANCE_XI = 60.0  # frames
_WEIGHT_TAU = 1.0  # frames
_MOST_IMPORTANCE_OF_A_FILLER = 1.5  # of an average Gaussian's; silence has the most frames, but tells no words apart


class Voice(NamedTuple):
    """How one speaker differs in one stream, or with a first axis more, how several do."""

    shifts: Floats  # (clusters, dimensions)
    slopes: Floats  # (dimensions, dimensions)
    log_scales: Floats  # (clusters, dimensions) of the variances
    log_ratios: Floats  # (Gaussians,) of the mixture weights
    shares: Floats  # (Gaussians,) of the frames


@dataclass(frozen=True, eq=False)
class VoiceLearner:
    model: Model
    trees: tuple[GaussianTree, ...]  # by stream

    @classmethod
    def of(cls, model: Model) -> "VoiceLearner":
        phones = model.phone_of_gaussian
        return cls(model, tuple(tree_by_class(each, phones, _CLUSTER_LEVELS, _BRANCHING) for each in model.streams))

    def voice_of(self, statistics: Statistics) -> list[Voice]:
        """By stream. It is smoothed, since one speaker leaves most Gaussians unseen."""
        found, ratios = [], use_ratios(self.model, statistics, _WEIGHT_TAU)
        for stream, seen, tree, ratio in zip(self.model.streams, statistics.gaussians, self.trees, ratios, strict=True):
            transforms, _ = smaplr.fit(stream, seen, _REGRESSION, self.model.front_end.block)
            moved = replace(stream, means=transforms.applied_to(stream.means))
            bias, scale, _ = structural_map(NodeSums.of_gaussians(moved, seen), tree, _BIAS_TAU, _VARIANCE_XI)
            shifts, clusters = moved.means + bias - stream.means, tree.levels[-2]
            voice = Voice(
                shifts=clusters.sums(shifts) / clusters.sizes[:, None],
                slopes=np.linalg.lstsq(within_clusters(stream, clusters.node_of), shifts, rcond=1e-3)[0],
                log_scales=clusters.sums(np.log(scale)) / clusters.sizes[:, None],
                log_ratios=np.log(ratio),
                shares=seen.occupancy[:, 0] / seen.occupancy.sum(),
            )
            found.append(Voice(*(part.astype(np.float32) for part in voice)))
        return found

    def with_voices(self, streams: Sequence[StreamPriors], speakers: Sequence[list[Voice]]) -> tuple[StreamPriors, ...]:
        """The components lie about the model itself, and span all streams. A speaker's weights are N(0, 1)."""
        by_stream = [Voice(*map(np.array, zip(*own, strict=True))) for own in zip(*speakers, strict=True)]
        products = np.sum([self._products(number, voices) for number, voices in enumerate(by_stream)], axis=0)
        _, vectors = np.linalg.eigh(products)
        components = (vectors[:, ::-1][:, :MOST_VOICES].T / np.sqrt(len(speakers))).astype(np.float32)
        return tuple(
            replace(
                priors,
                voices=np.tensordot(components, voices.shifts, 1),
                cluster_of=tree.levels[-2].node_of.astype(np.int32),
                slopes=np.tensordot(components, voices.slopes, 1),
                variance_voices=np.tensordot(components, voices.log_scales, 1),
                weight_voices=components @ voices.log_ratios,
            )
            for priors, voices, tree in zip(streams, by_stream, self.trees, strict=True)
        )

    def _products(self, number: int, voices: Voice) -> Floats:
        """(speakers, speakers) of their shifts in σ. A Gaussian counts half for itself, and half for its frames."""
        tree, shares = self.trees[number], voices.shares.mean(axis=0)
        importance = (1 + len(shares) * shares) / 2
        is_filler = self.model.phones.is_filler[self.model.phone_of_gaussian]
        importance[is_filler] = importance[is_filler].clip(max=_MOST_IMPORTANCE_OF_A_FILLER)
        units = np.sqrt(tree.typical_precisions[-2] * tree.levels[-2].sums(importance[:, None]))
        scaled = (voices.shifts * units).reshape(len(voices.shifts), -1)
        return scaled @ scaled.T
