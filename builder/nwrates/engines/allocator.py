"""formualizer's memory allocator, which reads its settings once, as it is imported."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

_SETTINGS_VARIABLE = "_RJEM_MALLOC_CONF"  # jemalloc's; Windows has another allocator


@contextmanager
def returning_freed_memory() -> Iterator[None]:
    """It would keep freed memory for ten seconds, which adds a fifth to the engine's peak."""
    if _SETTINGS_VARIABLE in os.environ:
        yield
        return
    os.environ[_SETTINGS_VARIABLE] = "dirty_decay_ms:100"
    try:
        yield
    finally:
        del os.environ[_SETTINGS_VARIABLE]
