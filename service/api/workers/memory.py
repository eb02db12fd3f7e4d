"""Makes glibc give freed memory back to the system. With any other C library, nothing is asked of it."""

import ctypes
import gc
import sys

M_MMAP_THRESHOLD = -3


def map_large_blocks() -> None:
    """Left alone, glibc raises this threshold to 32 MB, and growing bodies then fragment its heap."""
    _call("mallopt", M_MMAP_THRESHOLD, 2**20)


def release_memory() -> None:
    gc.collect()  # A cycle through an error's traceback can hold a whole request.
    _call("malloc_trim", 0)


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
