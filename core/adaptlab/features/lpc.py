"""Cepstra of a linear predictor, as the papers' recognisers used them."""

import numpy as np

from adaptlab.base.arrays import Floats

_ROUNDING_NOISE = 1.0  # in squared 16-bit steps a frame; it keeps digital silence solvable


def lpc_cepstra(windowed: Floats, order: int, count: int) -> Floats:
    """(frames, count): the log energy, and then the cepstra of the all-pole model."""
    lags = np.column_stack(
        [np.einsum("ft,ft->f", windowed[:, lag:], windowed[:, : windowed.shape[1] - lag]) for lag in range(order + 1)]
    )
    lags[:, 0] = lags[:, 0] * (1 + 1e-9) + _ROUNDING_NOISE
    # Levinson and Durbin, for all frames at once: x[t] ≈ Σ a[k]·x[t − k]
    a, error = np.zeros((len(lags), max(order + 1, count))), lags[:, 0].copy()
    for k in range(1, order + 1):
        reflection = (lags[:, k] - np.einsum("fj,fj->f", a[:, 1:k], lags[:, k - 1 : 0 : -1])) / error
        a[:, 1:k] -= reflection[:, None] * a[:, k - 1 : 0 : -1]
        a[:, k], error = reflection, error * (1 - reflection**2)
    # c[n] = a[n] + Σ_k (k/n)·c[k]·a[n − k]
    cepstra = np.zeros((len(lags), count))
    for n in range(1, count):
        cepstra[:, n] = a[:, n] + (cepstra[:, 1:n] * a[:, n - 1 : 0 : -1]) @ (np.arange(1, n) / n)
    cepstra[:, 0] = np.log(lags[:, 0] / windowed.shape[1])
    return cepstra
