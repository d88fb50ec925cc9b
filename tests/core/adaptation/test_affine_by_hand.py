"""The steps and choices of `online-affine` and `cmllr`, worked out again from raw frames."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq

from adaptlab.adaptation.constrained import plain_variances
from adaptlab.adaptation.gaussian_tree import gaussian_tree
from adaptlab.adaptation.methods import cmllr, online_affine
from adaptlab.statistics.sums import GaussianSums, Statistics
from support.by_hand import covariances_of, geometric_mean
from support.toys import toy_model, with_toy_priors

MODEL = with_toy_priors(toy_model(triphones=False, size=3))
STREAM, ONLINE = MODEL.streams[0], online_affine.METHOD
TREE = gaussian_tree(STREAM, 3, 2)
NODES = [level.node_of == node for level in TREE.levels[:-1] for node in range(len(level.parents))]
PARENTS = [0, 0, 0, 1, 1, 2, 2]
SUBSETS = [(0, *(np.flatnonzero(flags) + 1).tolist()) for flags in product([0, 1], repeat=6)]
SUBTREES = [used for used in SUBSETS if all(PARENTS[node] in used for node in used)]
FREE = {"full": np.ones((3, 4), bool), "diagonal": np.eye(3, 4, dtype=bool) | (np.arange(4) == 3)}


def drawn(seed, count, strength=0.25, among=NODES[0]):
    """Each frame's Gaussian, and the frame. The deepest clusters differ a little in their transforms."""
    random, fixed = np.random.default_rng(seed), np.random.default_rng(0)
    transforms = np.eye(3, 4) + strength * (fixed.normal(size=(3, 4)) + 0.3 * fixed.normal(size=(4, 3, 4)))
    rows = random.choice(np.flatnonzero(among), count)
    clean = np.column_stack([random.normal(STREAM.means[rows], np.sqrt(STREAM.variances[rows])), np.ones(count)])
    return rows, np.einsum("tij,tj->ti", transforms[TREE.levels[2].node_of[rows]], clean)


def statistics_of(rows, x):
    statistics = Statistics.empty(MODEL, with_products=True)
    for sums, values in zip(
        vars(statistics.gaussians[0]).values(), (1, x, x**2, x[:, :, None] * x[:, None]), strict=True
    ):
        np.add.at(sums, rows, values)
    return replace(statistics, frames=len(rows))


def log_likelihood(w, rows, x, members):
    """Of the frames of these Gaussians, under the map w from speech to the model."""
    rows, x = rows[members[rows]], x[members[rows]]
    deviations = (x @ w[:, :3].T + w[:, 3] - STREAM.means[rows]) / np.sqrt(STREAM.variances[rows])
    determinant = np.linalg.det(w[:, :3])
    return len(rows) * np.log(determinant) - (deviations**2).sum() / 2 if determinant > 0 else -np.inf


def slope(function, w, step=1e-4):
    units = step * np.eye(12).reshape(12, 3, 4)
    return np.array([function(w + unit) - function(w - unit) for unit in units]).reshape(3, 4, -1).squeeze() / (
        2 * step
    )


def assert_moved_by(stream, members, w, tolerance=1e-5):
    a = np.linalg.inv(w[:, :3])
    np.testing.assert_allclose(stream.means[members], (STREAM.means[members] - w[:, 3]) @ a.T, atol=tolerance)
    np.testing.assert_allclose(
        covariances_of(stream)[members], a * STREAM.variances[members, None] @ a.T, atol=tolerance
    )


def newton_step(w, free, shape, frames, members):
    """Equation 1, under twice the matched prior of the training speakers."""
    samples = MODEL.priors.streams[0].transforms
    mean, variance = samples.mean(axis=0), samples.var(axis=0) + 1e-4 * plain_variances(STREAM)
    floor = 0.1 * free.sum()

    def distance(w):
        return 1 + (free * (w - mean) ** 2 / variance).sum() / floor

    def posterior(w):
        return log_likelihood(w, *frames, members) - 2 * floor / shape * distance(w) ** (shape / 2)

    gradient, direction = slope(posterior, w), np.zeros((3, 4))
    curvature = slope(lambda at: slope(lambda w: log_likelihood(w, *frames, members), at).ravel(), w).reshape(
        3, 4, 3, 4
    )
    for row, own in enumerate(free):
        information = np.diag(2 * distance(w) ** (shape / 2 - 1) / variance[row]) - curvature[row, :, row]
        direction[row, own] = np.linalg.solve(information[np.ix_(own, own)], gradient[row, own])
    return max((w + direction / 2**halvings for halvings in range(12)), key=posterior)


@pytest.mark.parametrize(("form", "shape", "strength"), [("full", 2, 0.25), ("diagonal", 0.7, 0.25), ("full", 1, 0.6)])
def test_an_utterance_is_one_newton_step_in_each_node_that_it_reaches(form, shape, strength):
    options = ONLINE.paper.changed(form=form, shape=shape, scale="matched", strength=2, depth=2)
    first, second = drawn(1, 30, strength), drawn(2, 20, strength, among=NODES[1])
    adapted = ONLINE.begin(MODEL, options)
    for frames in (first, second):
        adapted = ONLINE.update(MODEL, adapted, statistics_of(*frames), options)
    left, right = (newton_step(np.eye(3, 4), FREE[form], shape, first, members) for members in NODES[1:3])
    left = newton_step(left, FREE[form], shape, tuple(map(np.concatenate, zip(first, second, strict=True))), NODES[1])
    assert_moved_by(adapted.model.streams[0], NODES[1], left, 1e-4)
    assert_moved_by(adapted.model.streams[0], NODES[2], right, 1e-4)


def owners(used):
    """Each Gaussian's deepest node among these."""
    return np.array([max(node for node in used if NODES[node][row]) for row in range(len(STREAM.means))])


@pytest.mark.parametrize(("form", "cut"), [("full", "frames"), ("full", "mdl"), ("mdl", "mdl"), ("mdl", "frames")])
def test_the_form_and_the_nodes_are_those_of_the_shortest_description_among_all(form, cut):
    options = ONLINE.paper.changed(form=form, cut=cut, depth=3, min_frames=25, energy_apart=False)
    adapted, rows, x = ONLINE.begin(MODEL, options), np.zeros(0, int), np.zeros((0, 3))
    subtrees = SUBTREES
    for seed, count in enumerate([3, 4, 6, 10, 15, 25, 40, 60, 100, 200, 400]):
        new = drawn(seed, count)
        rows, x = np.append(rows, new[0]), np.vstack([x, new[1]])
        adapted = ONLINE.update(MODEL, adapted, statistics_of(*new), options)
        if cut == "frames":
            subtrees = [{0} | {node for node, members in enumerate(NODES) if members[rows].sum() > 25}]

        def length(choice, rows=rows, x=x):
            family, used = choice
            fit = sum(log_likelihood(family.maps[node], rows, x, owners(used) == node) for node in used)
            return len(used) * family.free.sum() / 2 * np.log(len(rows)) - fit

        family, used = min(product(adapted.trace.memories[0].families, subtrees), key=length)
        for node in used:
            assert_moved_by(adapted.model.streams[0], owners(used) == node, family.maps[node])


@pytest.mark.parametrize(("tied", "forms"), [(False, ["diagonal", "block", "full"]), (True, ["diagonal", "block"])])
def test_description_length_chooses_among_the_forms_that_differ(tied, forms):
    trace = ONLINE.begin(toy_model(tied=tied, coefficients=2), ONLINE.paper.changed(form="mdl", depth=1)).trace
    assert [family.form for family in trace.memories[0].families] == forms


@pytest.mark.parametrize(
    ("speakers", "prior", "is_theirs"), [(4, "speakers", True), (3, "speakers", False), (9, "plain", False)]
)
def test_the_prior_is_the_speakers_if_there_are_four(speakers, prior, is_theirs):
    samples = MODEL.priors.streams[0].transforms[:speakers]
    model = MODEL.with_priors(replace(MODEL.priors, streams=(replace(MODEL.priors.streams[0], transforms=samples),)))
    trace = ONLINE.begin(model, ONLINE.paper.changed(form="full", prior=prior)).trace
    found = trace.memories[0].families[0].prior
    np.testing.assert_allclose(found.mean, samples.mean(axis=0) if is_theirs else np.eye(3, 4))
    np.testing.assert_allclose(
        1 / found.precision, samples.var(axis=0) if is_theirs else plain_variances(STREAM), atol=2e-5
    )
    assert bool(trace.notes) == (speakers == 3)


def test_an_entry_of_the_plain_prior_moves_a_feature_by_a_fifth_of_its_deviation():
    within = geometric_mean(STREAM.variances)
    inputs = np.append(np.sqrt(within + STREAM.means.var(axis=0)), 0.5)  # so the bias may move it twice as far
    np.testing.assert_allclose(np.sqrt(plain_variances(STREAM)) * inputs / np.sqrt(within)[:, None], 0.2)


@pytest.mark.parametrize(("count", "form"), [(15, "diagonal"), (30, "full"), (90, "full"), (400, "full")])
def test_each_class_of_cmllr_with_enough_frames_has_the_map_at_which_its_likelihood_is_level(count, form):
    rows, x = drawn(3, count)
    adapted = cmllr.estimate(MODEL, statistics_of(rows, x), cmllr.CmllrOptions(form="full", depth=3, min_frames=5))
    used = [0] + [node for node in range(1, 7) if NODES[node][rows].sum() > 20]
    transforms, stream = adapted.trace.transforms[0].transforms, adapted.model.streams[0]
    for node, transform in zip(used, transforms, strict=True):
        w = np.linalg.inv(np.vstack([transform.matrix, [0, 0, 0, 1]]))[:3]
        gradient = slope(lambda at, node=node: log_likelihood(at, rows, x, NODES[node]), w)
        np.testing.assert_allclose(FREE[form] * gradient / count, 0, atol=5e-3)
        np.testing.assert_allclose(w[~FREE[form]], 0, atol=1e-12)
        assert_moved_by(stream, owners(used) == node, w)


@pytest.mark.parametrize("cut", ["frames", "mdl"])
def test_the_shortest_description_is_found_whatever_the_nodes_have_learned(cut):
    """Maps that are off by chance make close calls, and good children of bad parents."""
    options, (rows, x) = ONLINE.paper.changed(form="mdl", cut=cut, depth=3), drawn(0, 60, strength=0.05)
    learned, nothing = (
        ONLINE.update(MODEL, ONLINE.begin(MODEL, options), statistics_of(rows, x), options),
        Statistics.empty(MODEL, True),
    )
    (memory,), random = learned.trace.memories, np.random.default_rng(0)
    subtrees = {used: owners(used) for used in SUBTREES if cut == "mdl" or len(used) == 7}
    for _ in range(60 if cut == "mdl" else 6):
        families = [
            replace(each, maps=np.eye(3, 4) + each.free * random.normal(0, 0.2, (7, 3, 4)) * random.random((7, 1, 1)))
            for each in (memory.families[2], memory.families[0])  # two forms, as a tied model has
        ]
        before = replace(learned, trace=replace(learned.trace, memories=(replace(memory, families=tuple(families)),)))
        lengths = {}
        for family in families:
            # Every node's likelihood of each deepest node's frames.
            fits = np.array([[log_likelihood(w, rows, x, members) for members in NODES[3:]] for w in family.maps])
            for used, owner in subtrees.items():
                fit = sum(fits[owner[members][0], at] for at, members in enumerate(NODES[3:]))
                lengths[family.form, used] = len(used) * family.free.sum() / 2 * np.log(60) - fit
        form, used = min(lengths, key=lengths.get)
        (fitted,) = ONLINE.update(MODEL, before, nothing, options).trace.transforms
        assert [(each.form, 2**each.level - 1 + each.node) for each in fitted.transforms] == [
            (form, node) for node in used
        ]


@pytest.mark.parametrize("cut", ["frames", "mdl"])
def test_half_a_frame_moves_the_root(cut):
    statistics, options = statistics_of(*drawn(0, 10)), ONLINE.paper.changed(cut=cut, min_frames=5)
    faint = GaussianSums(*(each / 20 for each in vars(statistics.gaussians[0]).values()))
    trace = ONLINE.update(MODEL, ONLINE.begin(MODEL, options), replace(statistics, gaussians=(faint,)), options).trace
    assert trace.transforms[0].transforms[0].level == 0
    np.testing.assert_allclose(trace.trees[0].of_leaves()[1], 1)


@pytest.mark.parametrize("weight", [1, 0.01], ids=["sixty frames", "less than one"])
@pytest.mark.parametrize("saving", [-0.01, 0.01])
def test_a_node_is_used_as_soon_as_it_saves_anything(weight, saving):
    options, (rows, x) = ONLINE.paper.changed(form="full", cut="mdl", depth=2), drawn(0, 60, strength=0)
    statistics = statistics_of(rows, x)
    weighted = replace(
        statistics, gaussians=(GaussianSums(*(weight * s for s in vars(statistics.gaussians[0]).values())),)
    )
    learned = ONLINE.update(MODEL, ONLINE.begin(MODEL, options), weighted, options)

    def shifted(bias):
        return np.column_stack([np.eye(3), np.full(3, bias)])

    def saved_by(bias):
        gain = log_likelihood(shifted(bias), rows, x, NODES[1]) - log_likelihood(shifted(2), rows, x, NODES[1])
        return weight * gain - 12 / 2 * np.log(max(60 * weight, 1))

    maps = np.array([shifted(2), shifted(brentq(lambda bias: saved_by(bias) - saving, 0, 3)), shifted(3)])
    (memory,) = learned.trace.memories
    memory = replace(memory, families=(replace(memory.families[0], maps=maps),))
    before = replace(learned, trace=replace(learned.trace, memories=(memory,)))
    (fitted,) = ONLINE.update(MODEL, before, Statistics.empty(MODEL, True), options).trace.transforms
    assert [(each.level, each.node) for each in fitted.transforms] == ([(0, 0), (1, 0)] if saving > 0 else [(0, 0)])
