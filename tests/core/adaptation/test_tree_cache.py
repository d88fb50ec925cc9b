from dataclasses import replace

import pytest

from adaptlab.adaptation import gaussian_tree as trees
from adaptlab.adaptation import tree_cache


@pytest.fixture
def splits(tmp_path, monkeypatch):
    """One item for each level that was clustered."""
    monkeypatch.setattr(tree_cache, "cache_root", lambda: tmp_path)
    made, split = [], trees._split
    monkeypatch.setattr(trees, "_split", lambda *given: made.append(split(*given)) or made[-1])
    return made


def listed(levels):
    return [(level.node_of.tolist(), level.parents.tolist()) for level in levels]


def clusters(stream, depth=3, branching=2):
    """Below the root, for a copy of the stream, as a new process would have."""
    return listed(trees.gaussian_tree(replace(stream), depth, branching).levels[1:-1])


def test_a_tree_is_clustered_once_and_comes_back_the_same(en_us, splits):
    assert clusters(en_us.streams[0]) == clusters(en_us.streams[0]) == listed(splits)


def test_other_gaussians_or_another_shape_get_their_own(en_us, splits):
    stream = en_us.streams[0]
    for each in (stream, replace(stream, means=-stream.means), replace(stream, variances=2 * stream.variances)):
        clusters(each, 2)
    clusters(stream, 2, branching=3)
    assert len(splits) == 4


@pytest.mark.parametrize("kept_bytes", [0, 1000])
def test_a_damaged_file_is_made_again(en_us, splits, tmp_path, kept_bytes):
    before = clusters(en_us.streams[0], 2)
    (file,) = (tmp_path / "trees").iterdir()
    file.write_bytes(file.read_bytes()[:kept_bytes])
    assert clusters(en_us.streams[0], 2) == before and len(splits) == 2
