"""The protocol's messages as bytes. src/server/frames.ts describes the layout."""

from __future__ import annotations

import json
import struct
from typing import Any, Callable

import numpy as np

PROTOCOL = 1
GREETING = f"flarefit protocol {PROTOCOL}\n".encode()

_PREFIX = struct.Struct("<II")
_DOUBLE = np.dtype("<f8")


def encode(message: object) -> bytes:
    """Every NumPy array in the message travels flat and in binary."""
    arrays: list[bytes] = []
    count = 0

    def set_aside(value: object) -> object:
        nonlocal count
        if not isinstance(value, np.ndarray):
            raise TypeError(f"A {type(value).__name__} cannot be sent.")
        arrays.append(value.astype(_DOUBLE, copy=False).tobytes())
        count += value.size
        return {"$f8": [count - value.size, value.size]}

    header = json.dumps(message, default=set_aside, allow_nan=False).encode()
    return b"".join([_PREFIX.pack(len(header), count * _DOUBLE.itemsize), header, *arrays])


def decode(read: Callable[[int], bytearray]) -> Any:
    """The next message, from a function that gives exactly as many bytes as it is asked for."""
    header_size, arrays_size = _PREFIX.unpack(read(_PREFIX.size))
    body = read(header_size + arrays_size)

    def restore(value: dict[str, Any]) -> object:
        if "$f8" not in value:
            return value
        first, count = value["$f8"]
        return np.frombuffer(body, _DOUBLE, count, header_size + first * _DOUBLE.itemsize).copy()

    return json.loads(body[:header_size].decode(), object_hook=restore)
