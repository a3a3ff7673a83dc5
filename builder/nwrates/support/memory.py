"""Finds how much more memory this process can take, and pauses the garbage collector.

psutil is imported where it is used, since a small `diff` needs only the pause.
"""

import gc
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from nwrates.errors import NwratesError

MEMORY_VARIABLE = "NWRATES_MEMORY_GB"
GIGABYTE = 1e9
_ADDRESSES_PER_BYTE = 1.7  # the engine's tables grow by doubling, into space that it never uses

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


class Allowance(NamedTuple):
    """One limit on memory, in bytes."""

    held: float  # by this process, as this limit counts it
    room: float
    source: str  # ends the message "... but only 2 GB is"
    counts_addresses: bool = False  # those reserved, whether or not they are in use


def require_room(further_bytes: float, what_needs: str, remedy: str) -> None:
    """Raise NwratesError unless the process can take this much more memory."""
    for allowance in sorted(allowances(), key=lambda allowance: allowance.room):
        needed = further_bytes * (_ADDRESSES_PER_BYTE if allowance.counts_addresses else 1)
        if needed > allowance.room:
            raise NwratesError(
                f"{what_needs} {_size(allowance.held + needed)} of memory, but only "
                f"{_size(allowance.held + allowance.room)} is {allowance.source}. {remedy} "
                f"To try anyway, set the environment variable {MEMORY_VARIABLE} to unlimited (in "
                f"PowerShell: $env:{MEMORY_VARIABLE}='unlimited')."
            )


def _size(size_bytes: float) -> str:
    gigabytes = size_bytes / GIGABYTE
    return f"{gigabytes:,.2f} GB" if gigabytes >= 1 else f"{gigabytes * 1000:.0f} MB"


def allowances() -> list[Allowance]:
    """Return the limit that the user has set, or else every limit that can be found."""
    import psutil

    held = psutil.Process().memory_info().rss
    if text := os.environ.get(MEMORY_VARIABLE, "").strip():
        return [Allowance(held, _gigabytes(text) * GIGABYTE - held, f"set by {MEMORY_VARIABLE}")]
    free = Allowance(held, _free(), "free on this computer")
    groups = (
        Allowance(held, room, "allowed by this computer's settings (container or cgroup)")
        for room in _room_in_groups()
    )
    return [free, *groups, *address_allowances()]


def address_allowances() -> list[Allowance]:
    found = []
    if sys.platform == "linux":  # macOS does not enforce them, and Windows has none
        import psutil

        process = psutil.Process()
        used = process.memory_info()
        for kind, held, flag in (
            (psutil.RLIMIT_AS, used.vms, "-v"),
            (psutil.RLIMIT_DATA, used.data, "-d"),
        ):
            limit, _ = process.rlimit(kind)
            if limit != psutil.RLIM_INFINITY:
                found.append(
                    Allowance(
                        held,
                        limit - held,
                        f"allowed by this computer's settings (ulimit {flag})",
                        True,
                    )
                )
    return found


def _gigabytes(text: str) -> float:
    if text.casefold() == "unlimited":
        return math.inf
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise NwratesError(
        f"{MEMORY_VARIABLE}: expected a number of gigabytes or the word unlimited, found {text!r}."
    )


def _free() -> float:
    import psutil

    memory = psutil.virtual_memory()
    if sys.platform == "darwin":  # it compresses other programs, and adds swap as it needs
        return memory.total
    return memory.available + _free_swap()


def _free_swap() -> float:
    import psutil

    with suppress(OSError, RuntimeError):  # Windows may have its counters switched off
        return psutil.swap_memory().free
    return 0


def _room_in_groups() -> Iterator[float]:
    """Yield the room in the process's Linux control group, and in each group above it."""
    try:
        memberships = [line.split(":", 2) for line in _OWN_GROUPS.read_text().splitlines()]
    except OSError:
        return
    for _, controllers, path in memberships:
        if not controllers:  # version 2
            root, files, cache = _GROUPS, ("memory.max", "memory.current"), ""
        elif "memory" in controllers.split(","):
            files = "memory.limit_in_bytes", "memory.usage_in_bytes"
            root, cache = _GROUPS / "memory", "total_"
        else:
            continue
        own = Path(path.lstrip("/"))
        for folder in (root / group for group in (own, *own.parents)):
            with suppress(OSError, ValueError):  # not visible from here, or its limit is "max"
                limit, used = (int((folder / name).read_text()) for name in files)
                yield limit - used + _cached(folder, cache) + _swap_for(folder)


def _cached(group: Path, prefix: str) -> int:
    """Return the bytes of cached files, which count as used but are given up on demand."""
    stats = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
    return sum(int(stats.get(f"{prefix}{state}_file", 0)) for state in ("active", "inactive"))


def _swap_for(group: Path) -> float:
    def read_bytes(name: str) -> int:
        return int((group / f"memory.{name}").read_text())

    free = _free_swap()
    with suppress(OSError, ValueError):
        return min(free, read_bytes("swap.max"))
    with suppress(OSError, ValueError):  # version 1 limits the two together
        return min(free, read_bytes("memsw.limit_in_bytes") - read_bytes("limit_in_bytes"))
    return free


@contextmanager
def gc_paused() -> Iterator[None]:
    """Pause Python's cycle collector, which slows work that makes millions of objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
