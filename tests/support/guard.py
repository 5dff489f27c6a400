"""The test's side of callback_guard.c."""

import numpy as np

from .world import BUILD, wait_for

NAMES = ["cycles", "allocations", "locks", "calls", "sleeps", "page_faults"]
FREEZE = len(NAMES)
TIMED_CYCLES = 65536


class CallbackGuard:
    def __init__(self, world):
        path = world.write("guard", bytes(8 * (FREEZE + 1 + TIMED_CYCLES)))
        self.words = np.memmap(path, dtype="<u8", mode="r+")
        self.env = {"LD_PRELOAD": str(BUILD / "tests/libcallback-guard.so"), "CALLBACK_GUARD_FILE": str(path)}

    def counts(self):
        return dict(zip(NAMES, map(int, self.words)))

    def wait_cycles(self, count):
        end = self.counts()["cycles"] + count
        wait_for(lambda: self.counts()["cycles"] >= end, f"{count} cycles", timeout=30 + count / 40, interval=0.005)

    def freeze(self, pid):
        """Holds that process's callback for good; the rest of the process runs on."""
        self.words[FREEZE] = pid

    def cpu_ns(self, first, end):
        """The thread CPU time of those cycles."""
        return np.array(self.words[FREEZE + 1 + np.arange(first, end) % TIMED_CYCLES], dtype=float)
