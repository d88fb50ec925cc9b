"""The compiled loops that score mixtures. They work on tiles of `LANES` frames, which stay in the fastest cache."""

from adaptlab.base.arrays import Floats, Ints
from adaptlab.base.kernels import inlined, kernel
from adaptlab.base.lanes import LANES, Lanes, filled, floor, larger, load, nearest_exponent, spread, store, times_two_to

ROWS = 4  # of a product are made at once: enough sums to keep the multipliers busy
# With the floor on the weights, this keeps float32 clear of denormal numbers, which are very slow.
LOWEST_EXPONENT = -50.0


@kernel
def add_stream(
    coefficients: Floats,
    weights: Floats,
    powers: Floats,
    codebooks: Ints,
    first_rows: Ints,
    scores: Floats,
    densities: Floats,
    mixed: Floats,
) -> None:
    """score[state] += peak + log Σ_k weight[state, k] · exp(log density[k] − peak).

    `coefficients` is (codebooks, size, width), `weights` (states, size) and `powers` (tiles, width, LANES).
    `densities` and `mixed` are scratch, with room for `ROWS` rows more than a codebook has Gaussians or states.
    """
    size, width = coefficients.shape[1:]
    for at in range(len(codebooks)):
        first, count, rows = first_rows[at], first_rows[at + 1] - first_rows[at], codebooks[at] * size
        for tile in range(len(powers)):
            start = tile * powers.shape[1] * LANES
            if width == powers.shape[1]:
                _multiply(coefficients, rows, size, width, powers, start, densities)
            else:
                _student(coefficients, rows, size, width // 3, powers, start, densities)
            peak = load(densities, 0)
            for k in range(size):
                peak = larger(peak, load(densities, k * LANES))
            for k in range(size):
                store(densities, k * LANES, _exp(larger(load(densities, k * LANES) - peak, filled(LOWEST_EXPONENT))))
            _multiply(weights, first, count, size, densities, 0, mixed)
            for row in range(count):
                place = (first + row) * scores.shape[1] + tile * LANES
                store(scores, place, load(scores, place) + peak + _log(load(mixed, row * LANES)))


@inlined
def _multiply(matrix: Floats, first: int, count: int, width: int, tile: Floats, start: int, out: Floats) -> None:
    """out = matrix[first : first + count] @ tile[start:]. Past the last row, that row is repeated."""
    last = (first + count - 1) * width
    for row in range(0, count, ROWS):
        a = (first + row) * width
        b, c, d = min(a + width, last), min(a + 2 * width, last), min(a + 3 * width, last)
        sum_a = sum_b = sum_c = sum_d = filled(0)
        for k in range(width):
            frames = load(tile, start + k * LANES)
            sum_a = sum_a + spread(matrix, a + k) * frames
            sum_b = sum_b + spread(matrix, b + k) * frames
            sum_c = sum_c + spread(matrix, c + k) * frames
            sum_d = sum_d + spread(matrix, d + k) * frames
        store(out, row * LANES, sum_a)
        store(out, (row + 1) * LANES, sum_b)
        store(out, (row + 2) * LANES, sum_c)
        store(out, (row + 3) * LANES, sum_d)


@inlined
def _student(rows: Floats, first: int, count: int, dimensions: int, tile: Floats, start: int, out: Floats) -> None:
    """`rows` are as `Stream.coefficients` gives them for Student's t."""
    for k in range(count):
        row = (first + k) * (1 + 3 * dimensions)
        density = spread(rows, row)
        for d in range(1, 1 + dimensions):
            gap = load(tile, start + d * LANES) - spread(rows, row + d)
            falling = _log(filled(1) + spread(rows, row + dimensions + d) * gap * gap)
            density = density - spread(rows, row + 2 * dimensions + d) * falling
        store(out, k * LANES, density)


@inlined
def _exp(x: Lanes) -> Lanes:
    """2ⁿ times a polynomial for 2 to the remainder, which is good to four parts in a million."""
    in_bits = x * filled(1.44269504)
    n = floor(in_bits)
    r = in_bits - n
    high = filled(0.24144275) + r * (filled(0.05201146) + r * filled(0.01353417))
    return times_two_to(filled(1.0000026) + r * (filled(0.69300383) + r * high), n)


@inlined
def _log(x: Lanes) -> Lanes:
    """For normal x > 0: split x into 2ⁿ·m with m near 1, where log m = 2 atanh((m − 1) / (m + 1))."""
    n = nearest_exponent(x)
    m = times_two_to(x, filled(0) - n)
    z = (m - filled(1)) / (m + filled(1))
    return n * filled(0.69314718) + z * (filled(2) + z * z * (filled(2 / 3) + z * z * filled(2 / 5)))


@kernel
def fill_tiles(frames: Floats, first: Ints, second: Ints, tiles: Floats) -> None:
    """Frame t goes to tiles[t // LANES, :, t % LANES], as 1, x, and the products x[first]·x[second]."""
    size = frames.shape[1]
    for t in range(len(frames)):
        tile, lane = t // LANES, t % LANES
        tiles[tile, 0, lane] = 1
        for d in range(size):
            tiles[tile, 1 + d, lane] = frames[t, d]
        for pair in range(len(first)):
            tiles[tile, 1 + size + pair, lane] = frames[t, first[pair]] * frames[t, second[pair]]
