"""The peak memory of a piece of work. Use it in a fresh process."""

import resource
import sys
from pathlib import Path


def peak_megabytes():
    """The most that this process has held."""
    if sys.platform == "linux":
        # Unlike ru_maxrss, this does not start at the parent's peak.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def extra_megabytes(work):
    """How far `work` raises the peak above what the process holds before it."""
    if sys.platform == "linux":
        Path("/proc/self/clear_refs").write_text("5")
    before = peak_megabytes()
    work()
    return peak_megabytes() - before
