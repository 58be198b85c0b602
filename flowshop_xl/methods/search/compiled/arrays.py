"""The arrays that kernels take."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.floating]
Flags: TypeAlias = NDArray[np.bool_]
# Ticks, in integers as narrow as the shop allows.
Times: TypeAlias = NDArray[np.signedinteger]
# A bit for each lane.
Masks: TypeAlias = NDArray[np.integer]
# Their fields are read as attributes, with numba and without.
Records: TypeAlias = np.recarray
# One number: see chance.py.
RandomState: TypeAlias = NDArray[np.uint64]

# Unsigned indices spare numba its check for negative ones, which inner loops cannot afford.
index: Callable[[int], int] = np.uint64  # type: ignore[assignment]


def aligned(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    return raw[-raw.ctypes.data % 64 :][:size].view(dtype).reshape(shape)


def aligned_records(shape: tuple[int, ...], fields: np.dtype) -> Records:
    return aligned(shape, fields).view(np.recarray)
