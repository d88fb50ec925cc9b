"""Full precision matrices for quasi-Bayes learning (Huo and Lee 1997, equations 16 to 19 and 30).

With α − D = 2(α_diagonal − ½), the normal-Wishart's m, τ and α are the normal-gamma's. Only the matrix u is new.
"""

from dataclasses import replace

import numpy as np

from adaptlab.adaptation.posterior import NormalGamma
from adaptlab.base.arrays import Floats, Ints
from adaptlab.model.stream import Shears, Stream
from adaptlab.statistics.sums import GaussianSums

_RIDGE = 1e-6  # of the unadapted variances: once the prior is forgotten, a few frames leave u singular


def first_matrices(prior: NormalGamma) -> Floats:
    return 2 * prior.beta[:, :, None] * np.eye(prior.m.shape[1])  # (44)


def updated_matrices(u: Floats, prior: NormalGamma, mean: Floats, seen: GaussianSums) -> Floats:
    """(19), about the new mean as in (30). `u` and `prior` are already discounted."""
    assert seen.products is not None
    cross, shift = _outer(seen.total, mean), mean - prior.m
    scatter = seen.products - cross - cross.mT + seen.occupancy[:, :, None] * _outer(mean, mean)
    return u + scatter + prior.tau[:, :, None] * _outer(shift, shift)


def with_covariances(now: Stream, before: Stream, first: Stream, rows: Ints, u: Floats, alpha: Floats) -> Stream:
    """`now`, with the covariances of `before`, but for those at the mode (30) in `rows`."""
    eye = np.eye(now.dimensions)
    covariances = u / np.maximum(2 * alpha - 1, 1e-30)[:, :, None] + _RIDGE * first.variances[rows, :, None] * eye
    roots = np.linalg.cholesky(covariances)
    pivots = np.einsum("gii->gi", roots)
    shears = before.shears.matrices.copy() if before.shears else np.tile(eye, (len(now.means), 1, 1))
    variances = before.variances.copy()
    shears[rows] = np.linalg.inv(roots / pivots[:, None, :])
    variances[rows] = np.maximum(pivots**2, 0.01 * first.variances[rows])
    return replace(now, variances=variances, shears=Shears(shears, np.arange(len(shears))))


def _outer(left: Floats, right: Floats) -> Floats:
    return left[:, :, None] * right[:, None, :]
