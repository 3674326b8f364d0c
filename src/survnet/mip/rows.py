"""Linear constraints in batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.runtime.deadline import checkpoint

Terms = Sequence[tuple[Any, Any, Any]]
"""(rows, columns, coefficients), each of them a number, a list or an array."""


@dataclass(frozen=True)
class Rows:
    """The constraints lower <= matrix @ x <= upper. Statistics count them under `kind`."""

    kind: str
    matrix: sparse.csr_array
    lower: Floats
    upper: Floats

    @classmethod
    def of(
        cls, kind: str, matrix: ArrayLike, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> "Rows":
        """Rows from a dense or sparse matrix. A scalar side holds for every row."""
        checkpoint()  # all model building passes here
        rows = sparse.csr_array(matrix, dtype=np.float64)
        count = rows.shape[0]
        return cls(kind, rows, np.full(count, lower, float), np.full(count, upper, float))

    @classmethod
    def of_entries(
        cls,
        kind: str,
        shape: tuple[int, int],
        terms: Terms,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> "Rows":
        """Rows from (row, column, coefficient) terms, each broadcast. Repeats add up.

        The rows x_i − x_2 ≤ 0 for i = 0, 1 are:

        >>> i = np.arange(2)
        >>> Rows.of_entries("link", (2, 3), [(i, i, 1), (i, 2, -1)], upper=0).matrix.toarray()
        array([[ 1.,  0., -1.],
               [ 0.,  1., -1.]])
        """
        spread = [np.broadcast_arrays(*term) for term in terms]
        row = np.concatenate([rows.ravel() for rows, _, _ in spread])
        column = np.concatenate([columns.ravel() for _, columns, _ in spread])
        value = np.concatenate([values.ravel() for _, _, values in spread])
        return cls.of(kind, sparse.coo_array((value, (row, column)), shape=shape), lower, upper)

    @classmethod
    def of_sums(cls, kind: str, sums: Sequence[Ints], width: int, lower: ArrayLike) -> "Rows":
        """The row x(F) ≥ lower for each list F of columns in `sums`."""
        starts = np.cumsum([0, *map(len, sums)])
        columns = np.concatenate(sums) if sums else np.empty(0, np.int64)
        matrix = sparse.csr_array((np.ones(len(columns)), columns, starts), (len(sums), width))
        matrix.sum_duplicates()
        return cls.of(kind, matrix, lower)

    @classmethod
    def of_dense(cls, kind: str, block: Floats, columns: Ints, width: int, lower: Floats) -> "Rows":
        """Rows with a lower side, from their coefficients in some of the columns."""
        row, place = np.nonzero(block)
        starts = np.searchsorted(row, np.arange(len(block) + 1))
        matrix = sparse.csr_array((block[row, place], columns[place], starts), (len(block), width))
        return cls(kind, matrix, lower, np.full(len(block), np.inf))

    @classmethod
    def stack(cls, kind: str, batches: Sequence["Rows"], width: int) -> "Rows":
        """One batch holding all the rows of `batches`, which may be none."""
        if not batches:
            return cls.of(kind, sparse.csr_array((0, width)))
        return cls(
            kind,
            sparse.vstack([batch.matrix for batch in batches], format="csr"),
            np.concatenate([batch.lower for batch in batches]),
            np.concatenate([batch.upper for batch in batches]),
        )

    def __len__(self) -> int:
        return len(self.lower)

    def __iter__(self) -> Iterator[tuple[Ints, list[float], float, float]]:
        """Each row's columns, coefficients, lower side and upper side."""
        starts = self.matrix.indptr.tolist()
        columns = self.matrix.indices
        values = self.matrix.data
        for k, sides in enumerate(zip(self.lower.tolist(), self.upper.tolist(), strict=True)):
            span = slice(starts[k], starts[k + 1])
            yield columns[span], values[span].tolist(), *sides

    def take(self, which: Ints | Bools) -> "Rows":
        return Rows(self.kind, self.matrix[which], self.lower[which], self.upper[which])

    def on_columns(self, columns: Ints) -> "Rows":
        """The same rows with only `columns`, renumbered from zero."""
        return Rows(self.kind, self.matrix[:, columns], self.lower, self.upper)

    def widened(self, columns: Ints, width: int) -> "Rows":
        """The inverse of `on_columns`: column k becomes columns[k] of `width`."""
        entries = self.matrix.data, columns[self.matrix.indices], self.matrix.indptr
        return Rows(
            self.kind, sparse.csr_array(entries, (len(self), width)), self.lower, self.upper
        )

    def has_integer_coefficients(self) -> Bools:
        """For each row, whether its activity is an integer at every integer point."""
        is_integer = np.ones(len(self), bool)
        fractional_entries = np.flatnonzero(self.matrix.data != np.rint(self.matrix.data))
        is_integer[np.searchsorted(self.matrix.indptr, fractional_entries, side="right") - 1] = (
            False
        )
        return is_integer

    def violation(self, x: Floats) -> Floats:
        """How far x is outside each row; negative where it is strictly inside."""
        activity = self.matrix @ x
        return np.maximum(self.lower - activity, activity - self.upper)


@dataclass(frozen=True, slots=True)
class PackedRows:
    """A dense matrix of mostly zeros and ones, in about a bit for each entry.

    Attributes:
        ones: A bit for each entry, row by row, that says whether it is 1.
        places, others: The position and value of each entry that is neither 0 nor 1.
    """

    shape: tuple[int, ...]
    ones: NDArray[np.uint8]
    places: NDArray[np.int32]
    others: Floats

    @classmethod
    def of(cls, matrix: Floats) -> "PackedRows":
        flat = matrix.ravel()
        is_one = flat == 1
        places = np.flatnonzero((flat != 0) & ~is_one)
        return cls(matrix.shape, np.packbits(is_one), places.astype(np.int32), flat[places])

    @property
    def bytes(self) -> int:
        return self.ones.nbytes + self.places.nbytes + self.others.nbytes

    def unpack(self) -> Floats:
        flat = np.unpackbits(self.ones, count=self.shape[0] * self.shape[1]).astype(float)
        flat[self.places] = self.others
        return flat.reshape(self.shape)
