"""The time to the demo's first sound, the memory of its processes, and the CPU that an empty table takes."""

import time

import numpy as np

from support.cost import family, pss_bytes, running_seconds
from support.pipewire import Daemon
from support.screen import Screen
from support.table import Table
from support.world import DEMO, World

STARTS = 5
IDLE_SECONDS = 21


def first_sound_ms():
    with World() as world:
        ear = Daemon(world, quantum=256).listen()
        start_ns = time.monotonic_ns()
        Table(world, None, "--no-ui", wait=False)
        ear.wait_for(np.any, "the demo")
        pieces = ear.pieces()
        return (pieces["heard_ns"][np.abs(pieces["samples"]).max(axis=(1, 2)) > 1e-4][0] - start_ns) / 1e6


def demo_megabytes(window):
    with World() as world:
        Daemon(world, quantum=256)
        table = Table(world, DEMO, env=Screen(world).env if window else None)
        time.sleep(3)
        return sum(map(pss_bytes, family(table.process.pid))) / 1e6


def percent_in_a_second(pids):
    before = np.array([running_seconds(pid) for pid in pids])
    time.sleep(1)
    return 100 * (np.array([running_seconds(pid) for pid in pids]) - before)


def idle_percent(quantum):
    """The median second: a virtual machine's host now and then charges its own pauses to a thread."""
    with World() as world:
        daemon = Daemon(world, quantum=quantum)
        table = Table(world, world.patch(), "--no-ui")
        names = {each["pid"]: each["name"] for each in table.status()["services"]}
        time.sleep(2)
        pids = family(table.process.pid)
        seconds = np.array([percent_in_a_second([*pids, daemon.process.pid]) for _ in range(IDLE_SECONDS)])
        *shares, pipewire = np.median(seconds, axis=0)
        listed = ", ".join(f"{names.get(pid, 'launcher')} {share:.2f}" for pid, share in zip(pids, shares))
        print(f"an empty table at quantum {quantum}: {np.median(seconds[:, :-1].sum(axis=1)):.2f}% of a core (target 2): {listed}; "
              f"beside them, PipeWire's daemon takes {pipewire:.2f}", flush=True)


def main():
    print(f"`tactus play` to the first sound: median {np.median([first_sound_ms() for _ in range(STARTS)]):.0f} ms (target 500)")
    print(f"the demo's PSS: {demo_megabytes(True):.0f} MB with its window, {demo_megabytes(False):.0f} MB without (target 120)")
    for quantum in (1024, 256):
        idle_percent(quantum)
