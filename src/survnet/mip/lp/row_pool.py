"""A changing set of wide rows, stored so that adding and dropping a few copies none of the rest."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.lp.safe_bound import transposed_product
from survnet.mip.rows import Rows
from survnet.runtime.jit import kernel

Indices = NDArray[np.int32]
Signatures = NDArray[np.uint64]


class RowPool:
    """Row k is the entries spans[k, 0]:spans[k, 1] of two buffers that are repacked when full."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.lower: Floats = np.empty(0)
        self.upper: Floats = np.empty(0)
        self._spans: Ints = np.empty((0, 2), np.int64)
        self._columns: Indices = np.empty(0, np.int32)
        self._values: Floats = np.empty(0)
        self._used = 0
        self._signatures: Signatures = np.empty(0, np.uint64)

    def __len__(self) -> int:
        return len(self.lower)

    def add(self, rows: Rows) -> int:
        """Append the rows that are not here yet, and return how many those are."""
        sides = np.c_[rows.lower, rows.upper] + 0.0  # adding zero turns -0.0 into 0.0
        signatures = _signatures(
            rows.matrix.indptr.astype(np.int64),
            rows.matrix.indices.astype(np.int32, copy=False),
            np.ascontiguousarray(rows.matrix.data, np.float64).view(np.uint64),
            sides.view(np.uint64),
        )
        _, first_copies = np.unique(signatures, return_index=True)
        new = np.sort(first_copies)
        new = new[~np.isin(signatures[new], self._signatures)]
        matrix = rows.matrix if len(new) == len(rows) else rows.matrix[new]
        if self._used + matrix.nnz > len(self._values):
            self._repack(np.arange(self.width), matrix.nnz)
        span = slice(self._used, self._used + matrix.nnz)
        self._columns[span] = matrix.indices
        self._values[span] = matrix.data
        starts = self._used + matrix.indptr.astype(np.int64)
        self._spans = np.vstack([self._spans, np.c_[starts[:-1], starts[1:]]])
        self._used = span.stop
        self.lower = np.r_[self.lower, rows.lower[new]]
        self.upper = np.r_[self.upper, rows.upper[new]]
        self._signatures = np.r_[self._signatures, signatures[new]]
        return len(new)

    def drop(self, dropped: Bools) -> None:
        self._spans = self._spans[~dropped]
        self._signatures = self._signatures[~dropped]
        self.lower, self.upper = self.lower[~dropped], self.upper[~dropped]

    def keep_columns(self, columns: Ints) -> None:
        """Forget the entries of all other columns."""
        self._repack(columns, 0)

    def matrix(self, columns: Ints, which: slice | Bools = slice(None)) -> sparse.csr_array:
        """Some rows on some columns, both renumbered from zero."""
        return self._gather(which, columns, np.arange(len(columns)), len(columns))

    def rows(self, kind: str, which: Bools, columns: Ints) -> Rows:
        """Some rows at full width, with entries only in `columns`."""
        matrix = self._gather(which, columns, columns, self.width)
        return Rows(kind, matrix, self.lower[which], self.upper[which])

    def transposed_product(self, multipliers: Floats) -> tuple[Floats, Floats]:
        """Aᵀy over all columns, as `safe_bound` takes it."""
        return transposed_product(self._spans, self._columns, self._values, multipliers, self.width)

    def _gather(
        self, which: slice | Bools, columns: Ints, numbers: Ints, width: int
    ) -> sparse.csr_array:
        renumbered = np.full(self.width, -1, np.int32)
        renumbered[columns] = numbers
        spans = self._spans[which]
        entries = _gather(spans, self._columns, self._values, renumbered)
        return sparse.csr_array(entries, shape=(len(spans), width))

    def _repack(self, columns: Ints, extra: int) -> None:
        """Close the gaps of dropped rows. Doubling the room keeps adding at linear time."""
        kept = self._gather(slice(None), columns, columns, self.width)
        room = 2 * (kept.nnz + extra)
        self._columns = np.empty(room, np.int32)
        self._values = np.empty(room)
        self._columns[: kept.nnz] = kept.indices
        self._values[: kept.nnz] = kept.data
        self._spans = np.c_[kept.indptr[:-1], kept.indptr[1:]].astype(np.int64)
        self._used = kept.nnz


@kernel
def _signatures(
    starts: Ints, columns: Indices, values: Signatures, sides: Signatures
) -> Signatures:
    """A hash of each row's exact bits that does not depend on the order of its entries.

    It is the sum, modulo 2⁶⁴, of a hash of the sides and a hash of each (column, value). A
    collision would leave a row out of the LP, which can only lower a bound.
    """
    signatures = np.empty(len(sides), np.uint64)
    for k in range(len(sides)):
        total = _mix(_mix(_mix(sides[k, 0])) + sides[k, 1])
        for entry in range(starts[k], starts[k + 1]):
            if values[entry] != 0:
                total += _mix(_mix(np.uint64(columns[entry])) + values[entry])
        signatures[k] = total
    return signatures


@kernel
def _mix(bits: np.uint64) -> np.uint64:
    """One step of the SplitMix64 generator, a bijection that spreads each bit over all 64."""
    bits += np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def _gather(
    spans: Ints, columns: Indices, values: Floats, renumbered: Indices
) -> tuple[Floats, Indices, Indices]:
    """The rows `spans` as CSR arrays. Column j becomes renumbered[j], or is left out at -1."""
    room = 1
    for k in range(len(spans)):
        room += spans[k, 1] - spans[k, 0]
    # Pages of these arrays that are never written cost no memory.
    kept_values = np.empty(room)
    kept_columns = np.empty(room, np.int32)
    starts = np.zeros(len(spans) + 1, np.int32)
    size = 0
    for k in range(len(spans)):
        for entry in range(spans[k, 0], spans[k, 1]):
            column = renumbered[columns[entry]]
            if column >= 0:
                kept_columns[size] = column
                kept_values[size] = values[entry]
                size += 1
        starts[k + 1] = size
    return kept_values[:size], kept_columns[:size], starts
