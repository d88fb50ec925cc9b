import numpy as np
import pytest
from scipy import stats

from adaptlab.experiment.significance import Tally, bootstrap_interval, paired_test


def tally(*errors):
    return Tally(np.ones(len(errors[0])), np.array(errors, float))


@pytest.mark.parametrize(("mended", "broken"), [(12, 4), (6, 6), (3, 0), (30, 9)])
def test_for_single_words_it_is_mcnemars_exact_test(mended, broken):
    rest = [0] * (200 - mended - broken)
    gap = paired_test(tally([0] * mended + [1] * broken + rest), tally([1] * mended + [0] * broken + rest))
    assert gap.points == pytest.approx((mended - broken) / 2)
    assert gap.p == pytest.approx(stats.binomtest(mended, mended + broken).pvalue, abs=0.025)
    assert gap.is_real == (mended == 30)


def test_the_interval_is_the_binomials_and_unlike_orders_widen_it():
    good, bad = ([1] * wrong + [0] * (400 - wrong) for wrong in (80, 160))
    assert bootstrap_interval(tally(good)) == pytest.approx(
        stats.binom.interval(0.95, 400, 0.8) / np.float64(4), abs=0.5
    )
    assert np.ptp(bootstrap_interval(tally(good, bad))) > 2 * np.ptp(bootstrap_interval(tally(good, good)))
