import pickle
from dataclasses import replace

import numpy as np
import pytest

from adaptlab.audio.sound import Sound
from adaptlab.features.centring import SpeakerMean, centring_of, recentred
from adaptlab.features.front_end import FrontEnd, with_deltas

SOUND = Sound(np.random.default_rng(0).normal(0, 0.05, 8000).cumsum().astype(np.float32) / 20, 16000)
PLAIN = FrontEnd(remove_noise=False)
PROJECTION = tuple(map(tuple, np.random.default_rng(1).normal(size=(20, 39))))


@pytest.mark.parametrize("front_end", [PLAIN, replace(PLAIN, projection=PROJECTION, picks=(3, 1, 7))])
@pytest.mark.parametrize("trust", [0.4, 1])
def test_recentring_gives_the_features_of_cepstra_that_were_centred_so_from_the_start(front_end, trust):
    raw, speakers = front_end.cepstra(SOUND), np.random.default_rng(2).normal(size=13)
    share = trust * 100 / (100 + len(raw)) * (np.arange(13) > 0)
    expected = with_deltas(raw - (1 - share) * raw.mean(axis=0) - share * speakers)[:, :3].reshape(-1, 39)
    if front_end.projection:
        expected = (expected @ np.transpose(PROJECTION))[:, [3, 1, 7]]
    found = recentred(front_end.features(SOUND), SpeakerMean(front_end.channel_in_features(speakers), trust))
    np.testing.assert_allclose(found, expected, atol=1e-4)


def test_the_last_centring_alone_counts():
    features = PLAIN.features(SOUND)
    one, other = (SpeakerMean(PLAIN.channel_in_features(np.full(13, level)), 1) for level in (1, -2))
    once = recentred(features, one)
    assert recentred(features, None) is features and recentred(once, one) is once
    np.testing.assert_allclose(recentred(once, other), recentred(features, other), atol=1e-5)
    np.testing.assert_allclose(recentred(once, None), features, atol=1e-5)


def test_only_a_whole_utterance_remembers_its_mean_and_it_does_so_on_a_cluster_too():
    features = PLAIN.features(SOUND)
    assert centring_of(features[:9]) is centring_of(2 * features) is centring_of(features.copy()) is None
    assert np.isscalar(features.max())
    sent = pickle.loads(pickle.dumps(features))
    np.testing.assert_array_equal(sent, features)
    np.testing.assert_array_equal(centring_of(sent), centring_of(features))


@pytest.mark.parametrize("setting", [{"subtract_mean": False}, {"unit_variance": True}])
def test_a_front_end_that_takes_no_plain_mean_has_none_to_exchange(setting):
    assert centring_of(replace(PLAIN, **setting).features(SOUND)) is None
