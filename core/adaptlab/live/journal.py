"""A table's whole history, at the cost of only the rows that changed."""

from dataclasses import dataclass

import numpy as np

from adaptlab.base.arrays import Floats, Ints


def compact(values: Floats) -> Floats:
    """Half precision, whose three digits are finer than a plot, unless a value is too large for it."""
    return values.astype(np.float16 if np.abs(values).max(initial=0) < 6e4 else np.float32)


@dataclass(frozen=True, eq=False)
class Journal:
    """Immutable, so the window can read one while a worker makes the next. The first entry holds every row."""

    entries: tuple[tuple[Ints, Floats], ...] = ()  # for each step, rising rows and their new values
    latest: Floats | None = None

    def with_table(self, table: Floats, tolerance: float | Floats) -> "Journal":
        """A row is written again once it is further than `tolerance` from its last entry, so errors don't add up."""
        table = table.astype(np.float32)
        if self.latest is None:
            return Journal(self.with_rows(np.arange(len(table)), table).entries, table)
        rows = np.flatnonzero((np.abs(table - self.latest) > tolerance).any(axis=1))
        latest = self.latest.copy()
        latest[rows] = table[rows]
        return Journal(self.with_rows(rows, table[rows]).entries, latest)

    def with_rows(self, rows: Ints, values: Floats) -> "Journal":
        return Journal((*self.entries, (rows.astype(np.int32), compact(values))))

    def series(self, row: int) -> Floats:
        """(steps, columns)."""
        found: list[Floats] = []
        key = np.int32(row)
        for rows, values in self.entries:
            at = rows.searchsorted(key)
            found.append(values[at] if at < len(rows) and rows[at] == key else found[-1])
        return np.array(found, np.float64)
