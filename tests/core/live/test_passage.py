from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from adaptlab.experiment.accuracy import Errors
from adaptlab.experiment.session_file import Action
from adaptlab.experiment.source import open_source
from adaptlab.live.mistakes import confusions, running_accuracy, word_changes
from adaptlab.live.passage import plan
from support.places import DEMO, demo_rows, write_manifest


def go(source, steps, earlier=None, **changes):
    """The passage after each take."""
    settings = replace(source.settings, **{"methods": ("smap", "qb"), **changes})
    passages = [plan(source, settings, next(iter(source.speakers)), earlier)]
    while passages[-1].done < steps:
        passages.append(passages[-1].advanced())
    return passages


@pytest.fixture(scope="module")
def demo():
    return go(open_source(DEMO), 6)


def test_a_take_is_recognised_by_the_model_from_before_it(demo):
    decoder, differences = demo[0].recogniser.decoder(None), 0
    for name, track in demo[-1].tracks.items():
        for at, step in enumerate(track.steps[1:]):
            before, after = (
                decoder.decode(each.tracks[name].adapted.model, [step.lesson.speech.features])[0].words
                for each in demo[at : at + 2]
            )
            assert step.heard == before
            differences += before != after
    assert differences


def test_unsupervised_the_text_is_only_scored(demo, tmp_path):
    rows = demo_rows("adapt", 20)
    wrong = [[*row[:3], other[3]] for row, other in zip(rows, rows[1:] + rows[:1], strict=True)]
    right, swapped = (
        go(open_source(write_manifest(tmp_path, each)), 3, unsupervised=True)[-1] for each in (rows, wrong)
    )
    np.testing.assert_array_equal(*(each.tracks["qb"].adapted.model.streams[0].means for each in (right, swapped)))


def test_a_test_recording_is_never_learned_from(tmp_path):
    rows = demo_rows("adapt", 3)
    passage = go(open_source(write_manifest(tmp_path, [*rows, [rows[1][0], "voice", "test", rows[1][3]]])), 0)[0]
    assert [str(take.utterance.audio) for take in passage.takes] == [rows[0][0], rows[2][0]]


def test_work_is_kept_only_while_it_still_holds(demo):
    source, last = demo[0].source, demo[-1]

    def done(source=source, **changes):
        return [track.done for track in go(source, 0, last, **changes)[0].tracks.values()]

    assert done() == [6, 6, 6]
    assert done(options={"qb": {"forgetting": 0.9}}) == [6, 6, 0]
    assert done(channel="noise") == done(replace(source, utterances=source.utterances[1:])) == [0, 0, 0]
    assert done(replace(source, actions=(Action(last.speaker, 6, "reset"),))) == [6, 6, 6]
    assert done(replace(source, actions=(Action(last.speaker, 5, "reset"),))) == [6, 6, 0]


def test_after_a_reset_qb_hears_as_the_unadapted_model(demo):
    source = replace(demo[0].source, actions=(Action(demo[0].speaker, 6, "reset"),))
    tracks = go(source, 7, demo[-1], options={"qb": {"silence": True}})[-1].tracks
    assert tracks["qb"].steps[7].heard == tracks["none"].steps[7].heard
    start, now = (track.adapted.trace.gaussians[0].tau.sum() for track in (demo[0].tracks["qb"], tracks["qb"]))
    assert now - start == pytest.approx(len(tracks["qb"].steps[7].states), 1e-3)


def test_densities_and_the_band_follow_from_the_normal_gamma(demo):
    track = demo[-1].tracks["qb"]
    belief = track.posterior.belief(0, track.occupancy[0].argmax(), 1)
    m, tau, alpha, beta = (belief.hyperparameters[name][6] for name in "mταβ")
    gamma, x = stats.gamma(alpha, scale=1 / beta), m + 0.3
    for density, spread in ((belief.density_of_mean, 1 / tau), (belief.predictive_density, 1 + 1 / tau)):
        mixed = gamma.expect(
            lambda r, s=spread: stats.norm.pdf(x, m, np.sqrt(s / r)), lb=gamma.ppf(1e-9), ub=gamma.isf(1e-9)
        )
        assert density(x, 6) == pytest.approx(mixed, 1e-5)
    low, high = (edge[6] for edge in belief.credible_band())
    assert integrate.quad(belief.density_of_mean, low, high, (6,))[0] == pytest.approx(0.95)


def test_segments_cover_the_take_and_spell_its_word(demo):
    step, atlas = demo[-1].tracks["smap"].steps[3], demo[0].atlas
    (word,), phones = step.segments
    assert [each.start for each in phones] == [0, *(each.end for each in phones[:-1])]
    assert phones[-1].end == len(step.lesson.speech.features) / 100
    inside = [atlas.phone_names[each.phone] for each in phones if word.start <= each.start < word.end]
    assert " ".join(inside) in atlas.model.dictionary.pronunciations(step.lesson.speech.words[0])


def test_mistakes():
    said, before, after = [("a", "b"), ("c",)], [("a", "x"), ("c",)], [("a", "b", "b"), ()]
    assert word_changes(said, before, after) == [("b", 1, 1, 0, 0), ("c", 1, 0, 1, 0)]
    first, second = confusions(said, [before, after], 9)
    assert first.words == ["a", "b", "c", "x", "(nothing)"]
    assert np.argwhere(first.counts).tolist() == [[0, 0], [1, 3], [2, 2]]
    assert np.argwhere(second.counts).tolist() == [[0, 0], [1, 1], [2, 4], [4, 1]]
    errors = [Errors(), Errors(1, 1), Errors(3), Errors(1, 0, 0, 2)]
    np.testing.assert_allclose(running_accuracy(errors, None), [np.nan, 0, 75, 40])
    np.testing.assert_allclose(running_accuracy(errors, 1), [np.nan, 0, 100, -100])
