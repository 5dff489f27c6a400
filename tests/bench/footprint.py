"""The time to the demo's first sound, the memory of its processes, and the CPU that an empty table takes."""

import time

import numpy as np

from support.cost import family, pss_bytes, running_seconds
from support.pipewire import Daemon
from support.screen import Screen
from support.table import Table
from support.world import DEMO, World

STARTS = 5
IDLE_SECONDS = 40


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
    """Second by second: at times a virtual machine's host is slow to wake a core, and the waker is charged."""
    with World() as world:
        daemon = Daemon(world, quantum=quantum)
        table = Table(world, world.patch(), "--no-ui")
        names = {each["pid"]: each["name"] for each in table.status()["services"]}
        time.sleep(2)
        pids = family(table.process.pid)
        seconds = np.array([percent_in_a_second([*pids, daemon.process.pid]) for _ in range(IDLE_SECONDS)])
        *shares, pipewire = np.percentile(seconds, 25, axis=0)
        listed = ", ".join(f"{names.get(pid, 'launcher')} {share:.2f}" for pid, share in zip(pids, shares))
        quartile, median, worst = np.percentile(seconds[:, :-1].sum(axis=1), [25, 50, 100])
        print(f"an empty table at quantum {quantum}: lower quartile {quartile:.2f}% of a core, median {median:.2f}%, worst {worst:.2f}% "
              f"(target 2)\n  lower quartiles: {listed}; beside them, PipeWire's daemon {pipewire:.2f}\n"
              f"  the callback's own work: {100 * table.status()['audio']['load']:.2f}%", flush=True)


def main():
    print(f"`tactus play` to the first sound: median {np.median([first_sound_ms() for _ in range(STARTS)]):.0f} ms (target 500)")
    print(f"the demo's PSS: {demo_megabytes(True):.0f} MB with its window, {demo_megabytes(False):.0f} MB without (target 120)")
    for quantum in (1024, 256):
        idle_percent(quantum)
