"""The float32 kernels against scipy, for every kind of density."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

from adaptlab.model.store import read_model, write_model
from adaptlab.model.stream import Shears
from adaptlab.search.scoring import Scorer, StateSet
from support.toys import toy_model, with_toy_priors

RANDOM = np.random.default_rng(0)


def reference(stream, row, x):
    mean, variances = stream.means[row], stream.variances[row]
    if stream.degrees is not None:
        return stats.t.logpdf(x, stream.degrees[row], mean, np.sqrt(variances)).sum(axis=1)
    mixing = (
        np.linalg.inv(stream.shears.matrices[stream.shears.of_gaussian[row]]) if stream.shears else np.eye(len(mean))
    )
    return stats.multivariate_normal.logpdf(x, mean, mixing * variances @ mixing.T)


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("kind", ["diagonal", "full", "student"])
def test_scores_are_exact_also_after_saving(kind, tied, tmp_path):
    model = with_toy_priors(toy_model(tied=tied, triphones=False, coefficients=2))
    count, width = model.streams[0].means.shape
    extra = {
        "diagonal": {},
        "full": {"shears": Shears(np.eye(width) + RANDOM.normal(0, 0.3, (3, width, width)), np.arange(count) % 3)},
        "student": {"degrees": RANDOM.uniform(1, 30, (count, width))},
    }[kind]
    model = replace(model, streams=tuple(replace(stream, **extra) for stream in model.streams))
    write_model(model, tmp_path / "model")
    frames, (chosen, _) = RANDOM.normal(0, 2, (37, 6)), StateSet.covering(model, np.arange(model.state_count))
    expected = np.zeros((model.state_count, len(frames)))
    for stream, columns in zip(model.streams, model.columns, strict=True):
        densities = np.array([reference(stream, row, frames[:, columns]) for row in range(count)])
        np.testing.assert_allclose(
            stream.log_densities(stream.coefficients(np.arange(count)), frames[:, columns]).T, densities
        )
        members = stream.members(model.codebook_of_state[chosen.states])
        expected += logsumexp(densities[members], axis=1, b=stream.weights[chosen.states, :, None])
    np.testing.assert_allclose(Scorer(read_model(tmp_path / "model")).score_all(frames, chosen), expected, atol=1e-3)
