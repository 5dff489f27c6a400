"""The time to the demo's first sound, the memory of its processes, and the CPU that an empty table takes."""

import time

import numpy as np

from support.cost import family, pss_bytes, running_seconds
from support.pipewire import Daemon
from support.screen import Screen
from support.table import Table
from support.world import DEMO, World

STARTS = 5
IDLE_SECONDS = 10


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


def idle_percent(quantum):
    with World() as world:
        Daemon(world, quantum=quantum)
        table = Table(world, world.patch(), "--no-ui")
        names = {each["pid"]: each["name"] for each in table.status()["services"]}
        time.sleep(2)
        before = {pid: running_seconds(pid) for pid in family(table.process.pid)}
        time.sleep(IDLE_SECONDS)
        shares = {pid: 100 * (running_seconds(pid) - seconds) / IDLE_SECONDS for pid, seconds in before.items()}
        listed = ", ".join(f"{names.get(pid, 'other')} {share:.2f}" for pid, share in shares.items())
        print(f"an empty table at quantum {quantum}: {sum(shares.values()):.2f}% of a core (target 2): {listed}", flush=True)


def main():
    print(f"`tactus play` to the first sound: median {np.median([first_sound_ms() for _ in range(STARTS)]):.0f} ms (target 500)")
    print(f"the demo's PSS: {demo_megabytes(True):.0f} MB with its window, {demo_megabytes(False):.0f} MB without (target 120)")
    for quantum in (1024, 256):
        idle_percent(quantum)
