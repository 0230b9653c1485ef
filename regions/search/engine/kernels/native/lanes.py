"""Lanes: 16, or 4, float32 values that a kernel adds, subtracts and multiplies at once with +, − and *.

These functions say what each operation does, and they are what runs under `NUMBA_DISABLE_JIT=1`. In compiled code
vector_code.py puts the processor's vector instructions in their place.
"""

from typing import Any

import numpy as np

WIDTH = 16


def load(array: Any, offset: int) -> Any:
    """16 values of a float32 array. The offset counts through the whole array, whatever its shape."""
    return array.take(np.arange(offset, offset + WIDTH))


def load_four(array: Any, offset: int) -> Any:
    return array.take(np.arange(offset, offset + 4))


def store(array: Any, offset: int, values: Any) -> None:
    array.put(np.arange(offset, offset + len(values)), values)


def splat(value: float) -> Any:
    """One number in each of 16 lanes."""
    return np.full(WIDTH, value, np.float32)


def splat_four(value: float) -> Any:
    return np.full(4, value, np.float32)


def least(first: Any, second: Any) -> Any:
    """The smaller value in each lane."""
    return np.minimum(first, second)


def aligned(size: int) -> Any:
    """Float32 zeros that begin on a cache line, so that no load straddles two. Only Python calls this."""
    array = np.zeros(size + WIDTH, np.float32)
    skip = -array.ctypes.data // 4 % WIDTH
    return array[skip : skip + size]
