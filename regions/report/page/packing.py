"""Data for the page, small and quick to read. assets/unpack.js undoes it."""

import base64
import json
import struct
import zlib
from typing import Any

import numpy as np


def packed(value: Any) -> str:
    """JSON data with flat arrays in it, compressed, as base64; which also keeps users' text out of the markup.

    The arrays follow the JSON. Whole numbers are stored as steps from one to the next, and of each array the first
    bytes of all its numbers come first, then the second, and so on: that leaves long runs of zeros.
    """
    planes: list[bytes] = []

    def set_aside(array: Any) -> Any:
        if isinstance(array, np.generic):
            return array.item()
        numbers = array.ravel()
        if numbers.dtype.kind == "f":
            numbers = numbers.astype("<f8")
        else:
            steps = np.diff(numbers.astype(np.int32), prepend=np.int32(0))
            numbers = ((steps << 1) ^ (steps >> 31)).astype("<i4")
        start = sum(map(len, planes))
        planes.append(numbers.view(np.uint8).reshape(-1, numbers.itemsize).T.tobytes())
        return {"packed": [start, len(numbers), numbers.itemsize]}

    text = json.dumps(value, separators=(",", ":"), allow_nan=False, default=set_aside).encode()
    return base64.b64encode(zlib.compress(b"".join([struct.pack("<I", len(text)), text, *planes]), 4)).decode()
