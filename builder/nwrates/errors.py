"""The one exception that a user's files or arguments can cause."""

import errno
from collections.abc import Iterable

_NO_ROOM_FOR_LIBRARY_OR_THREAD = ("failed to map segment", "can't start new thread")


class NwratesError(Exception):
    """Unusable input or arguments. The message is complete and fit to show to a user."""


def is_out_of_memory(error: BaseException) -> bool:
    """Return whether the error was caused by a lack of memory."""
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM
    if isinstance(error, ImportError | RuntimeError):
        return any(words in str(error) for words in _NO_ROOM_FOR_LIBRARY_OR_THREAD)
    return isinstance(error, MemoryError)


def suggestion(found: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known name, or "" if no name is near."""
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(found.lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""
