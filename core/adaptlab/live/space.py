"""A plane through each stream's features on which the phones lie far apart."""

from typing import NamedTuple

import numpy as np
import scipy

from adaptlab.base.arrays import Floats, Ints
from adaptlab.live.atlas import Atlas
from adaptlab.model.acoustic import Model
from adaptlab.model.stream import Stream

_WIDEST = 6e4  # σ², where half precision ends


class Ellipses(NamedTuple):
    centres: Floats  # (ellipses, 2)
    covariances: Floats  # (ellipses, 2, 2)

    def outlines(self, points: int = 33) -> Floats:
        """(ellipses, points, 2), one standard deviation out."""
        angles = np.linspace(0, 2 * np.pi, points)
        variances, axes = np.linalg.eigh(self.covariances.astype(np.float64))
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        return self.centres[:, None] + np.einsum("eij,ej,pj->epi", axes, np.sqrt(variances.clip(min=0)), circle)


class Space:
    """The plane is fixed by the unadapted model, so whatever moves on it is adaptation."""

    def __init__(self, atlas: Atlas, states: Ints) -> None:
        """A phone is drawn as the mixture of its states among `states`: those that the grammar uses."""
        model, self.atlas = atlas.model, atlas
        self.phones = np.unique(atlas.phone_of_state[states])
        rows = np.arange(len(atlas.phone_of_row))
        self._by_phone = scipy.sparse.csr_array((np.ones(len(rows)), (atlas.phone_of_row, rows)))[self.phones]
        where = (model.codebook_of_state[states], states)
        shape = (len(rows) // atlas.size, model.state_count)
        self._by_codebook = scipy.sparse.csr_array((np.ones(len(states), np.float32), where), shape)
        self.axes = [self._discriminants(stream) for stream in model.streams]

    def frames(self, features: Floats, stream: int) -> Floats:
        return features[:, self.atlas.model.columns[stream]] @ self.axes[stream]

    def gaussians(self, stream: Stream, number: int) -> Ellipses:
        return Ellipses(stream.means @ self.axes[number], stream.covariances_along(self.axes[number]))

    def phone_ellipses(self, model: Model) -> tuple[Ellipses, ...]:
        """By stream, one for each of `phones`. Every step keeps these, so they are no finer than a plot needs."""
        found = []
        for number, stream in enumerate(model.streams):
            centres, covariances = self.gaussians(stream, number)
            second = covariances + centres[:, :, None] * centres[:, None, :]
            mean, moment = np.hsplit(self._phone_means(stream, np.hstack([centres, second.reshape(-1, 4)])), [2])
            spread = moment.reshape(-1, 2, 2) - mean[:, :, None] * mean[:, None, :]
            found.append(Ellipses(mean.astype(np.float32), spread.clip(-_WIDEST, _WIDEST).astype(np.float16)))
        return tuple(found)

    def _phone_means(self, stream: Stream, values: Floats) -> Floats:
        mass = (self._by_codebook @ stream.weights).reshape(-1, 1)
        return self._by_phone @ (mass * values) / (self._by_phone @ mass)

    def _discriminants(self, stream: Stream) -> Floats:
        """The two directions in which the phones' means spread most, measured against the spread within a phone."""
        means = self._phone_means(stream, stream.means)
        within = np.sqrt((self._phone_means(stream, stream.variances + stream.means**2) - means**2).mean(axis=0))
        directions = np.linalg.svd((means - means.mean(axis=0)) / within)[2][:2].T
        return np.pad(directions, ((0, 0), (0, 2 - directions.shape[1]))) / within[:, None]
