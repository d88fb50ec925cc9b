"""The search for large vocabularies, against the exact search, brute force and its own lattices."""

import itertools
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.special import softmax

from adaptlab.language.arpa import parse_arpa
from adaptlab.language.bigrams import bigram_grammar
from adaptlab.language.dictionary import Dictionary
from adaptlab.language.ngrams import Table, from_tables
from adaptlab.language.open_grammar import OpenGrammar
from adaptlab.model.stream import Shears
from adaptlab.search.decoder import Decoder, SearchSettings
from adaptlab.search.network import NONE, Penalties
from adaptlab.search.scoring import BLOCK_FRAMES
from adaptlab.search.tree import memory
from adaptlab.search.tree.decoder import TreeDecoder, TreeSettings
from adaptlab.search.tree.lattice import Lattice
from support.brute_force import paths
from support.toys import WORDS, toy_model

PENALTIES = Penalties(language_weight=1.5, word=-0.2, silence=-0.4, noise=-0.6)
NO_BEAM = TreeSettings(PENALTIES, math.inf, math.inf, lattice_beam=math.inf)
MANY_WORDS = WORDS | {"b": ("B",), "aba": ("A B A",), "abab": ("A B A B", "A A B"), "bb": ("B B",)}


def random_ngrams(words, order, seed):
    """{n-gram: (log probability, back-off)}. As in any smoothed model, a listed n-gram beats backing off."""
    random = np.random.default_rng(seed)
    table = {(word,): (random.uniform(-3, -1), random.uniform(-1, 0) * (order > 1)) for word in ("<s>", "</s>", *words)}
    for size in range(2, order + 1):
        for history in [each for each in table if len(each) == size - 1 and each[-1] != "</s>"]:
            for word in (word for word in ("</s>", *words) if random.random() < 0.5):
                least = backed_off(table, history, word)
                table[*history, word] = random.uniform(least, 0), random.uniform(-0.1, 0) * (size < order)
    return table


def backed_off(table, history, word):
    if (*history, word) in table:
        return table[*history, word][0]
    return table.get(history, (0, 0))[1] + backed_off(table, history[1:], word)


def grammar_of(table, model):
    tokens, tables = [each[0] for each in table if len(each) == 1], []
    for size in range(1, max(map(len, table)) + 1):
        ngrams = [each for each in table if len(each) == size]
        numbers = np.array([[tokens.index(word) for word in each] for each in ngrams])
        tables.append(Table(numbers, *np.array([table[each] for each in ngrams]).T))
    return OpenGrammar.of(from_tables(tokens, tables), model.dictionary)


def network_of(table, model):
    lines = ["\\data\\"]
    for size in (1, 2):
        lines += [f"\\{size}-grams:"]
        lines += [
            f"{p / math.log(10)} {' '.join(each)} {b / math.log(10)}"
            for each, (p, b) in table.items()
            if len(each) == size
        ]
    return bigram_grammar(parse_arpa("\n".join(lines), Path()), model.dictionary, Path())[0]


def frames_for(seed, count):
    return np.random.default_rng(seed).normal(0, 2, (count, 3)).astype(np.float32)


def with_many_words(**shape):
    return replace(toy_model(length=3, **shape), dictionary=Dictionary(MANY_WORDS))


def with_full_covariances(model):
    (stream,) = model.streams
    shears = Shears(np.eye(3)[None] + 0.2 * np.tri(3, k=-1), np.zeros(len(stream.means), np.int64))
    return replace(model, streams=(replace(stream, shears=shears),))


def with_heavy_tails(model):
    return replace(model, streams=tuple(replace(s, degrees=np.full(s.means.shape, 4.0)) for s in model.streams))


@pytest.mark.parametrize(
    "model",
    [
        with_many_words(seed=0),
        with_many_words(seed=1, tied=True),
        with_many_words(seed=2, skips=True),
        with_many_words(seed=3, triphones=False),
        with_full_covariances(with_many_words(seed=4)),
        with_heavy_tails(with_many_words(seed=5)),
    ],
    ids=["continuous", "tied", "skips", "no triphones", "full covariances", "Student's t"],
)
@pytest.mark.parametrize("order", [1, 2])
def test_with_no_beam_it_is_the_exact_search(model, order):
    table, utterances = random_ngrams(MANY_WORDS, order, 7), [frames_for(n, n) for n in (3, 40, BLOCK_FRAMES + 70)]
    exact = Decoder(model, network_of(table, model), SearchSettings(PENALTIES, math.inf, math.inf))
    found = TreeDecoder(model, grammar_of(table, model), NO_BEAM).decode(model, utterances)
    for ours, theirs in zip(found, exact.decode(model, utterances), strict=True):
        assert ours.log_score == pytest.approx(theirs.log_score, abs=0.02)
        assert ours.timed_words == theirs.timed_words


@pytest.mark.parametrize(("order", "seed"), [(3, 0), (3, 1), (3, 2), (4, 3)])
def test_longer_histories_against_every_path(order, seed):
    model, table, frames = toy_model(seed, length=3, skips=True), random_ngrams(WORDS, order, seed), frames_for(seed, 8)

    def probability(words):
        said = ("<s>", *words, "</s>")
        return sum(backed_off(table, said[max(at + 1 - order, 0) : at], said[at]) for at in range(1, len(said)))

    score, words = max(
        (score + PENALTIES.language_weight * probability(words), words)
        for words in (each for count in range(5) for each in itertools.product(WORDS, repeat=count))
        for score, *_ in paths(model, words, frames, PENALTIES)
    )
    decoder = TreeDecoder(model, grammar_of(table, model), NO_BEAM)
    (found,) = decoder.decode(model, [frames])
    assert (found.words, found.log_score) == (words, pytest.approx(score, abs=1e-3))
    assert decoder.grammar.log_probability(words) == pytest.approx(probability(words), abs=1e-4)


def test_an_unlikely_n_gram_is_not_backed_off_round():
    model, table = with_many_words(), {(word,): (-1.0, 0.0) for word in ("<s>", "</s>", *MANY_WORDS)}

    def first_word(ngrams):
        return TreeDecoder(model, grammar_of(ngrams, model), NO_BEAM).decode(model, [frames_for(0, 60)])[0].words[0]

    favourite = first_word(table)
    assert first_word(table | {("<s>", favourite): (-200.0, 0)}) != favourite


def test_results_depend_on_neither_earlier_work_nor_the_size_of_the_tables():
    model = with_many_words()
    grammar, settings = grammar_of(random_ngrams(MANY_WORDS, 3, 0), model), replace(NO_BEAM, beam=12, most_active=30)
    frames, used = frames_for(0, 600), TreeDecoder(model, grammar, settings)
    used.decode(model, [frames_for(1, 50)])
    (wanted,) = used.decode(model, [frames], with_rivals=True)
    fresh = TreeDecoder(model, grammar, settings)
    small = fresh._spare_memory()
    fresh._spare_memories.append(
        small._replace(nodes=small.nodes[: memory.ROOM + 9], links=small.links[: memory.ROOM + 9])
    )
    assert fresh.decode(model, [frames], with_rivals=True) == [wanted]
    assert len(fresh._spare_memories[0].nodes) > memory.ROOM + 9
    exact = TreeDecoder(model, grammar, NO_BEAM).decode(model, [frames])[0]
    assert -math.inf < wanted.log_score <= exact.log_score + 0.02


def test_too_few_frames_give_no_words():
    model = with_many_words()
    (found,) = TreeDecoder(model, grammar_of(random_ngrams(WORDS, 2, 0), model)).decode(
        model, [frames_for(0, 1)], with_rivals=True
    )
    assert (found.words, found.is_complete) == ((), False)


def test_a_lattice_s_posteriors_and_margins_are_those_of_its_paths():
    random, arcs = np.random.default_rng(0), [(0, 1), (0, 1), (0, 2), (1, 2), (1, 3), (0, 4), (2, 5), (2, 5), (3, 5)]
    weights, nodes, links = random.uniform(-3, 0, len(arcs)), np.zeros(6, memory.NODE), np.zeros(len(arcs), memory.LINK)
    nodes["score"][1:] = -np.inf
    for at, (source, target) in enumerate(arcs):
        links[at] = source, target, at, nodes["score"][source] + weights[at]
        nodes["score"][target] = max(nodes["score"][target], links["score"][at])
    whole = [
        path
        for count in (2, 3)
        for path in itertools.combinations(range(len(arcs)), count)
        if [0, *(arcs[at][1] for at in path)] == [*(arcs[at][0] for at in path), 5]
    ]
    scores, lattice = np.array([weights[list(path)].sum() for path in whole]), Lattice.of(nodes, links, math.inf)
    through = np.array([[label in path for path in whole] for label in lattice.labels])
    assert 5 not in lattice.labels and NONE not in lattice.labels  # the arc to node 4 leads nowhere
    assert lattice.posteriors(0.5) == pytest.approx(through @ softmax(0.5 * scores), abs=1e-5)
    assert lattice.margins == pytest.approx([scores.max() - scores[each].max() for each in through], abs=1e-5)


def test_words_that_sound_the_same_share_their_confidence_as_the_grammar_does():
    model = replace(
        toy_model(length=3), dictionary=Dictionary({"two": ("A B A",), "too": ("A B A",), "x": ("B B B B B",)})
    )
    table = {("<s>",): (-9.0, 0), ("</s>",): (-1.0, 0), ("two",): (-1.0, 0), ("too",): (-2.0, 0), ("x",): (-50.0, 0)}
    settings = replace(NO_BEAM, penalties=replace(PENALTIES, silence=-200, noise=-200), posterior_scale=1.0)
    frames = frames_for(0, 12)  # room for one word
    (found,) = TreeDecoder(model, grammar_of(table, model), settings).decode(model, [frames], with_rivals=True)
    assert found.words == ("two",)
    assert found.confidences == pytest.approx([1 / (1 + math.exp(-1.5))], abs=0.01)
    assert found.rivals[0] == (("too",), 0, pytest.approx(1.5, abs=0.01))


def test_a_grammar_weight_divides_the_sound():
    model, frames = with_many_words(), frames_for(0, 30)
    table = random_ngrams(MANY_WORDS, 2, 0)
    (found,) = TreeDecoder(model, grammar_of(table, model), NO_BEAM).decode(
        replace(model, grammar_weight=2.0), [frames]
    )
    doubled = SearchSettings(replace(PENALTIES, language_weight=3), math.inf, math.inf)
    squared = replace(model, transitions=model.transitions**2)
    (best,) = Decoder(model, network_of(table, model), doubled).decode(squared, [frames])
    assert (found.words, 2 * found.log_score) == (best.words, pytest.approx(best.log_score, abs=0.02))
