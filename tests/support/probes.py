"""Every method and variant on seeded toys. scripts/mutate.py asks these whether a mutant changes an estimate.

They are no tests: they only compare the code with itself.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from adaptlab.adaptation.method import OnlineMethod
from adaptlab.adaptation.registry import all_methods, find_method
from adaptlab.features.warping import warp_matrix
from adaptlab.language.grammar import isolated
from adaptlab.search.decoder import Decoder
from adaptlab.statistics.teacher import Example
from support.toys import WORDS, random_statistics, statistics_through, toy_model, toy_teacher, with_toy_priors

TOLERANCE = 1e-4  # a smaller change is rounding, or a round more of an iteration that has settled
CONTINUOUS = toy_model(coefficients=2)
TIED = with_toy_priors(toy_model(tied=True, size=8, coefficients=2, triphones=False))
SPOKEN = toy_model(triphones=False)
# Settings that no single switch or choice reaches.
COMBINATIONS = [
    ("online-affine", {"shape": 0.7, "scale": "printed"}),
    ("online-affine", {"shape": 0.7, "scale": "matched"}),
    ("online-affine", {"shape": 1, "scale": "likeliest"}),
    ("online-affine", {"form": "mdl", "cut": "mdl"}),
    ("bpa", {"tying": "state", "alpha": 1, "score": "student"}),
    ("bpa", {"tying": "gaussian", "alpha": 0.5}),
    ("mllr", {"tying": "state", "form": "bias"}),
    ("vtln", {"block": 1}),
    ("qb", {"forgetting": 0.7}),
    ("qb", {"forgetting": 0.7, "keep_strength": False, "covariance": "full"}),
]


def variants(method):
    """Both presets, and the default with each switch and choice changed."""
    yield "default", method.default
    yield "paper", method.paper
    changes = [
        {option.name: value}
        for option in method.default.described()
        for value in ((True, False) if option.kind is bool else option.choices)
        if value != getattr(method.default, option.name) and option.name != "alignment"
    ]
    for change in changes + [change for name, change in COMBINATIONS if name == method.name]:
        yield str(change), method.default.changed(**change)


def blocks_of(model):
    """Some Gaussians and states get no data."""
    if model is CONTINUOUS:
        halves = (model.streams[0].means[:, 0] > 0).astype(int)
        transforms = np.eye(6, 7) + np.random.default_rng(0).normal(0, 0.15, (2, 6, 7))
        drawn = [statistics_through(model, transforms[halves], 0.7, seed).gaussians for seed in range(3)]
        return [replace(random_statistics(model, at), gaussians=sums, utterances=2) for at, sums in enumerate(drawn)]
    blocks = []
    for seed in range(3):
        statistics = random_statistics(model, seed, frames=3)
        sums = tuple(with_products(each) for each in statistics.gaussians)
        blocks.append(replace(statistics, gaussians=sums, utterances=2))
    return blocks


def with_products(sums):
    products = sums.total[:, :, None] * sums.total[:, None] / np.maximum(sums.occupancy, 1e-9)[:, :, None]
    np.einsum("gii->gi", products)[:] = sums.squares
    return replace(sums, products=products)


def from_statistics(method, options, model, blocks):
    if not isinstance(method, OnlineMethod):
        return method.estimate(model, blocks[0] + blocks[1], options).model
    adapted = method.update(model, method.begin(model, options), blocks[0], options)
    adapted = method.update(model, adapted, blocks[1], options)
    if method.refresh:
        adapted = method.update(model, method.refresh(adapted, options), blocks[2], options)
    return adapted.model


def from_speech(name, count=6, is_told=True, wrong=(), shift=0.7, **changes):
    method = find_method(name)
    teacher = toy_teacher(SPOKEN, count, change=lambda frames: frames + shift)
    teacher.decoder = Decoder(SPOKEN, isolated(WORDS))
    for at, example in enumerate(teacher.examples):
        words = teacher.examples[(at + 1) % count].words if at in wrong else example.words
        teacher.examples[at] = Example(example.features, words if is_told else None)
    adapted = method.adapt(teacher, method.default.changed(**changes))
    if adapted.compensate:
        return adapted.compensate(toy_teacher(SPOKEN, 1, seed=1).statistics(adapted.model, best_path=True))
    return adapted.model


def across_a_change(name):
    method = find_method(name)
    options = method.default.changed(detect=True)
    adapted = method.begin(SPOKEN, options)
    for seed, shift in enumerate([1.0] * 10 + [-1.0] * 5):
        teacher = toy_teacher(SPOKEN, 2, seed, change=lambda frames, shift=shift: frames + shift)
        adapted = method.learn(adapted, teacher, options)
    return adapted.model


def through_a_tract(options):
    model = toy_model(coefficients=13, triphones=False)
    warp = warp_matrix(model.front_end, 1.06)
    return find_method("vtln").adapt(toy_teacher(model, 3, change=lambda frames: frames @ warp.T), options).model


def probes():
    """By name, functions that give an adapted model."""
    found = {}
    for kind, model in (("continuous", CONTINUOUS), ("tied", TIED)):
        blocks = blocks_of(model)
        for name, method in all_methods().items():
            if name == "vtln":  # it learns from sound
                continue
            for title, options in variants(method):
                found[f"{name} {title} {kind}"] = partial(from_statistics, method, options, model, blocks)
    found |= {f"vtln {title}": partial(through_a_tract, options) for title, options in variants(find_method("vtln"))}
    return found | {
        "EM": partial(from_speech, "map", iterations=3),
        "Viterbi": partial(from_speech, "map", alignment="viterbi"),
        "a batch method in blocks": partial(from_speech, "map", block=2),
        "EM on-line": partial(from_speech, "qb", iterations=2, block=2),
        "compensation": partial(from_speech, "bpa", compensate=True),
        "second pass": partial(from_speech, "ppt", 18, is_told=False, shift=1.6, margin=100, form="bias"),
        "second pass in blocks": partial(from_speech, "ppt", 18, is_told=False, shift=1.6, margin=100, block=6),
        "auto": partial(from_speech, "auto"),
        "auto, unsupervised": partial(from_speech, "auto", is_told=False, shift=1.6),
        "auto, a wrong text": partial(from_speech, "auto", 9, wrong=[1]),
        "auto, a wrong text, live": partial(from_speech, "auto", 9, wrong=[4], block=1),
        "qb, a new speaker": partial(across_a_change, "qb"),
        "auto, a new speaker": partial(across_a_change, "auto"),
    }


def parameters_of(model):
    yield model.transitions
    for stream in model.streams:
        yield from (stream.means, stream.weights, stream.covariances_along(np.eye(stream.dimensions)))
        yield np.zeros(1) if stream.degrees is None else 1 / stream.degrees


def same_estimates(probe, expected):
    pairs = zip(parameters_of(probe()), parameters_of(expected), strict=True)
    return all(new.shape == old.shape and np.allclose(new, old, TOLERANCE, TOLERANCE) for new, old in pairs)
