"""The exit statuses, and the one-line error that ends a command that cannot finish."""

import errno
import gc
import io
import os
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from nwrates.cli.printing import complain
from nwrates.errors import is_out_of_memory

FINE = 0
FOUND_FAULT = 1  # a check failed, a difference was found or a target cannot be met
UNUSABLE = 2  # the input or the arguments; or the command could not finish
SIGNALED = 128  # plus the signal's number, as in a shell: 130 for Ctrl-C

_STOP_SIGNALS = [
    signal.Signals[name]
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
]
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)


class _Stopped(BaseException):
    """Unwinds the command after a signal. Click would give KeyboardInterrupt status 1."""


class _SystemFailureError(Exception):
    """Carries an OSError past Click, which would give a closed pipe status 1."""


def run_as_process(command: Callable[[], object]) -> NoReturn:
    """Run the command and exit. Status 1 is left to the command, for what it found."""
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        if not isinstance(sys.exception(), _Stopped):  # a second Ctrl-C must not cut cleanup short
            received.append(number)
            raise _Stopped

    # Unbuffered, as under python -u, output that only partly fits is cut short with no error.
    if isinstance(raw := getattr(sys.stdout, "buffer", None), io.FileIO):
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(raw), sys.stdout.encoding)
    sys.unraisablehook = _report_unless_out_of_memory
    # A signal that the caller ignores, as nohup does, stays ignored.
    handled = [number for number in _STOP_SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    try:
        for number in handled:
            signal.signal(number, stop)
        try:
            command()
        finally:
            for number in handled:
                signal.signal(number, signal.SIG_IGN if received else signal.SIG_DFL)
    except SystemExit:
        gc.freeze()  # else Python frees every object, one by one, before it exits
        raise
    except BaseException as error:  # a panic in a Rust library is not an Exception
        # A library may have turned _Stopped into an error of its own.
        message = _stop_message(received[0]) if received else _failure_message(error)
    else:
        sys.exit()
    try:
        with suppress(OSError):
            complain("Error", message)
    finally:
        # sys.exit would wait for the engine's thread, and retry output that cannot be written.
        os._exit(SIGNALED + received[0] if received else UNUSABLE)


@contextmanager
def system_failures_named() -> Iterator[None]:
    """Give a message to an OSError that no reader or writer of files has explained."""
    try:
        yield
    except OSError as error:
        if error.errno is None or is_out_of_memory(error):
            raise
        reason = (
            "the program reading it has closed" if error.errno in _CLOSED_PIPE else error.strerror
        )
        if error.filename is None:
            raise _SystemFailureError(f"The output could not be written ({reason}).") from error
        raise _SystemFailureError(f"{error.filename}: {error.strerror}.") from error


def _report_unless_out_of_memory(failure: "sys.UnraisableHookArgs") -> None:
    """Print an error from a finalizer. Those that fail as memory runs out add nothing."""
    if not isinstance(failure.exc_value, MemoryError):
        sys.__unraisablehook__(failure)


def _stop_message(number: int) -> str:
    if number == signal.SIGINT:
        return "Interrupted."
    return f"Stopped by {signal.Signals(number).name}."


def _failure_message(error: BaseException) -> str:
    if is_out_of_memory(error):
        return "Out of memory. Close other programs, or use a smaller file."
    if isinstance(error, _SystemFailureError):
        return str(error)
    return "nwrates failed unexpectedly.\n" + "".join(traceback.format_exception(error)).rstrip()
