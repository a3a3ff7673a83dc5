"""Runs a command, and prints its seconds and peak megabytes.

It stands apart, and imports little, because a child's peak starts at its parent's.
"""

import os
import sys
import time

start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
if status:
    sys.exit(f"Failed with status {status}: {sys.argv[1:]}")
print(time.perf_counter() - start, usage.ru_maxrss / 1024)
