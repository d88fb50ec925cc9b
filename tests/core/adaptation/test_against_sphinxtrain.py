"""`map` and `mllr` against SphinxTrain's tools, which are given our own statistics."""

import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

from adaptlab.adaptation.registry import find_method
from adaptlab.model.sphinx import binary
from adaptlab.model.sphinx.folder import write_folder
from support.places import need
from support.toys import random_statistics, toy_model

MODEL = toy_model(coefficients=2)
STREAM, STATISTICS = MODEL.streams[0], random_statistics(MODEL)
HEADER = b"s3\nversion 1.0\nendhdr\n" + struct.pack("<I", 0x11223344)


def tool(name, folder, *words):
    gaussians = ["-meanfn", "model/means", "-varfn", "model/variances", "-accumdir", "counts"]
    subprocess.run(
        [need(f"/usr/lib/sphinxtrain/{name}"), *gaussians, *map(str, words)],
        cwd=folder,
        check=True,
        capture_output=True,
    )


@pytest.fixture
def folder(tmp_path):
    write_folder(MODEL, tmp_path / "model")
    (tmp_path / "counts").mkdir()
    seen, (states, size) = STATISTICS.gaussians[0], STREAM.weights.shape

    def block(values):
        return struct.pack("<i", values.size) + values.astype("<f4").tobytes()

    # Has means and variances, not in two passes; then the shape, the sums, and the occupancies as a table.
    counts = struct.pack("<7i", 1, 1, 0, states, size, 1, 6) + block(seen.total) + block(seen.squares)
    (tmp_path / "counts" / "gauden_counts").write_bytes(
        HEADER + counts + struct.pack("<3i", states, 1, size) + block(seen.occupancy)
    )
    mixtures = STATISTICS.mixtures.transpose(1, 0, 2)
    (tmp_path / "counts" / "mixw_counts").write_bytes(HEADER + struct.pack("<3i", *mixtures.shape) + block(mixtures))
    return tmp_path


def test_map_means(folder):
    more = ["-moddeffn", "model/mdef", "-ts2cbfn", ".cont.", "-mixwfn", "model/mixture_weights", "-mapmeanfn", "means"]
    tool("map_adapt", folder, *more, "-fixedtau", "yes", "-tau", 7, "-bayesmean", "no")
    (theirs,) = binary.parse_gaussians(Path(folder / "means").read_bytes())
    method = find_method("map")
    ours = method.estimate(MODEL, STATISTICS, method.paper.changed(tau=7)).model.streams[0].means
    np.testing.assert_allclose(ours, theirs.reshape(ours.shape), atol=1e-4)


def test_mllr_matrix(folder):
    tool("mllr_solve", folder, "-outmllrfn", "mllr")
    numbers = np.array((folder / "mllr").read_text().split()[3:], float)
    method = find_method("mllr")
    (fitted,) = method.estimate(MODEL, STATISTICS, method.paper.changed(form="full", depth=1)).trace.transforms
    np.testing.assert_allclose(
        fitted.transforms[0].matrix, np.column_stack([numbers[:36].reshape(6, 6), numbers[36:42]]), atol=1e-4
    )
