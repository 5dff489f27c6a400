"""The audio callback's CPU time at quantum 64, with 64 chains, while 20 objects move and patches load."""

import time

import numpy as np

from support import chains
from support.guard import CallbackGuard
from support.osc import Tracker
from support.pipewire import Daemon
from support.table import Table
from support.world import TACTUS, World

QUANTUM = 64
SECONDS = 20
LOAD_EVERY_SECONDS = 5
FRAMES_PER_SECOND = 60


def wander(world, table, patches):
    """Twenty oscillators circle the rim past the others' filters, turning as they go."""
    tracker = Tracker(table.tuio_port)
    for frame in range(SECONDS * FRAMES_PER_SECOND):
        angles = {100 + 9 * index: 2 * np.pi * 3 * index / 64 + frame / 300 for index in range(20)}
        tracker.objects({id: (0.97 * np.cos(angle), 0.97 * np.sin(angle), 30 * np.sin(frame / 40)) for id, angle in angles.items()})
        loads, since = divmod(frame, LOAD_EVERY_SECONDS * FRAMES_PER_SECOND)
        if since == FRAMES_PER_SECOND:
            world.start(TACTUS, "load", patches[(loads + 1) % 2])
        time.sleep(1 / FRAMES_PER_SECOND)


def report(what, guard, action):
    first = guard.counts()["cycles"]
    action()
    us = guard.cpu_ns(first, guard.counts()["cycles"] - 1) / 1000
    median, rare = np.percentile(us, [50, 99.9])
    print(f"{what:20} {len(us)} cycles: median {median:.1f} us, p99 {np.percentile(us, 99):.1f} us, p99.9 {rare:.1f} us, "
          f"{rare / median:.1f} times the median", flush=True)


def main():
    print(f"a cycle lasts {1e6 * QUANTUM / 48000:.0f} us; the target is p99.9 within 3 times the median")
    with World() as world:
        daemon, guard = Daemon(world, quantum=QUANTUM), CallbackGuard(world)
        patches = [world.patch(*chains.tangibles(64, hardlinks=False), name=name) for name in ("a.rtp", "b.rtp")]
        table = Table(world, patches[0], env=guard.env)
        guard.wait_cycles(750)
        report("at rest", guard, lambda: time.sleep(SECONDS / 2))
        report("moving and loading", guard, lambda: wander(world, table, patches))
        assert all(process.wait(30) == 0 for process in world.processes if "load" in process.args)
        assert table.status()["audio"]["quantum"] == QUANTUM
        daemon.listen().wait_for(lambda left: left.std() > 0.01, "the chains")
