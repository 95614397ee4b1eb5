"""The page's ``scipy.sparse``: compressed rows and columns, always sorted and with repeated entries added up."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

Entries = tuple[np.ndarray, np.ndarray, np.ndarray]  # values, rows and columns


class _Compressed:
    """A line is a row of a CSR matrix, or a column of a CSC matrix."""

    axis: int  # the one that numbers the lines
    __array_ufunc__ = None  # so that `vector @ matrix` comes to __rmatmul__

    def __init__(self, source: Any, shape: Sequence[int] | None = None, dtype: Any = None) -> None:
        if isinstance(source, _Compressed):
            shape, (values, *places) = source.shape, source.entries()
        elif not isinstance(source, tuple):
            dense = np.asarray(source)
            shape, values, places = dense.shape, dense[dense != 0], np.nonzero(dense)
        elif np.ndim(source[0]) == 0:
            shape, values, places = source, np.zeros(0), ([], [])
        elif len(source) == 2:
            values, places = source
        else:
            values, indices, starts = source
            places = self._turned(_line_numbers(starts), indices)
        self.shape = int(shape[0]), int(shape[1])
        self._store(np.asarray(values, dtype), *places)

    def _turned(self, first: Any, second: Any) -> tuple[Any, Any]:
        """From row and column to line and place in the line, and back."""
        return (second, first) if self.axis else (first, second)

    def _keys(self, rows: Any, columns: Any) -> np.ndarray:
        """A number for each place, in the order of storage."""
        lines, indices = self._turned(rows, columns)
        return np.asarray(lines, np.int64) * self.shape[1 - self.axis] + np.asarray(indices, np.int64)

    def _store(self, values: np.ndarray, rows: Any, columns: Any) -> None:
        keys, position = np.unique(self._keys(rows, columns), return_inverse=True)
        self.data = np.zeros(len(keys), values.dtype)
        np.add.at(self.data, position, values)
        lines, indices = np.divmod(keys, max(self.shape[1 - self.axis], 1))
        self.indices = indices.astype(np.int32)
        self.indptr = np.searchsorted(lines, np.arange(self.shape[self.axis] + 1)).astype(np.int32)

    def entries(self) -> Entries:
        """What is stored, in the order of ``data``. SciPy has no such method."""
        return self.data, *self._turned(_line_numbers(self.indptr), self.indices)

    @property
    def nnz(self) -> int:
        return len(self.data)

    @property
    def T(self) -> "_Compressed":
        kind = csr_array if self.axis else csc_array
        return kind((self.data, self.indices, self.indptr), self.shape[::-1])

    def tocsr(self) -> "csr_array":
        return csr_array(self)

    def tocsc(self) -> "csc_array":
        return csc_array(self)

    def tocoo(self) -> SimpleNamespace:
        values, rows, columns = self.entries()
        return SimpleNamespace(data=values, row=rows, col=columns)

    def toarray(self) -> np.ndarray:
        values, rows, columns = self.entries()
        dense = np.zeros(self.shape, values.dtype)
        dense[rows, columns] = values
        return dense

    def eliminate_zeros(self) -> None:
        self._store(*(part[self.data != 0] for part in self.entries()))

    def __matmul__(self, vector: Any) -> np.ndarray:
        values, rows, columns = self.entries()
        return np.bincount(rows, values * np.asarray(vector)[columns], self.shape[0]).astype(float)

    def __rmatmul__(self, vector: Any) -> np.ndarray:
        values, rows, columns = self.entries()
        return np.bincount(columns, values * np.asarray(vector)[rows], self.shape[1]).astype(float)

    def __sub__(self, other: "_Compressed") -> Self:
        values, rows, columns = other.entries()
        difference = _joined(type(self), [self.entries(), (-values, rows, columns)], self.shape)
        difference.eliminate_zeros()
        return difference

    def __getitem__(self, key: Any) -> Any:
        """``[rows]`` and ``[:, columns]`` give a matrix. ``[rows, columns]`` gives the entries at those pairs."""
        if not isinstance(key, tuple):
            return type(self)(csr_array._lines(self, key))
        if isinstance(key[0], slice):
            return type(self)(csc_array._lines(self[key[0]] if key[0] != slice(None) else self, key[1]))
        stored, wanted = self._keys(*self.entries()[1:]), self._keys(*key)
        position = np.searchsorted(stored, wanted)
        is_stored = np.append(stored, -1)[position] == wanted
        return self.data.take(position, mode="clip") * is_stored if self.nnz else np.zeros(wanted.shape)

    @classmethod
    def _lines(cls, matrix: "_Compressed", chosen: Any) -> Self:
        """The matrix of the chosen lines."""
        whole = matrix if isinstance(matrix, cls) else cls(matrix)
        lines = np.arange(whole.shape[cls.axis])[chosen]
        lengths = np.diff(whole.indptr)[lines]
        starts = np.append(0, np.cumsum(lengths))
        position = np.repeat(whole.indptr[lines] - starts[:-1], lengths) + np.arange(starts[-1])
        shape = whole._turned(len(lines), whole.shape[1 - cls.axis])
        return cls((whole.data[position], whole.indices[position], starts), shape)


class csr_array(_Compressed):
    axis = 0


class csc_array(_Compressed):
    axis = 1


def vstack(blocks: Sequence[_Compressed], format: str = "csr", dtype: Any = None) -> _Compressed:
    """The blocks, one below the other."""
    parts, top = [], 0
    for block in blocks:
        values, rows, columns = block.entries()
        parts.append((np.asarray(values, dtype), rows + top, columns))
        top += block.shape[0]
    return _joined(csc_array if format == "csc" else csr_array, parts, (top, blocks[0].shape[1]))


def _joined(kind: type, parts: list[Entries], shape: tuple[int, int]) -> Any:
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    return kind((values, (rows, columns)), shape)


def _line_numbers(starts: Any) -> np.ndarray:
    lengths = np.diff(starts).astype(np.intp)
    return np.repeat(np.arange(len(lengths)), lengths)
