"""From a TUIO packet to the changed sound, at quantum 128."""

import random
import time

import numpy as np

from support.osc import Tracker
from support.patches import oscillator
from support.pipewire import PIECE_FRAMES, SINK, Daemon, Ear
from support.table import Table
from support.world import World

QUANTUM = 128
RATE = 48000
TRIALS = 200
PORTS = ["tactus:out_1", f"{SINK}:monitor_FL"]


def arrival_ns(pieces, port):
    """When the recorder had the buffer with the first sound, plus that sample's place in the buffer."""
    first = np.flatnonzero(pieces["samples"][:, port])[0]
    piece = pieces[first // PIECE_FRAMES]
    into_cycle = first - np.flatnonzero(pieces["cycle_ns"] == piece["cycle_ns"])[0] * PIECE_FRAMES
    return piece["heard_ns"] + 1e9 * into_cycle / RATE


def trial(ear, tracker):
    """Puts an oscillator down, and returns the milliseconds until each port had its sound."""
    time.sleep(random.uniform(0, QUANTUM / RATE))
    start = ear.now()
    tracker.objects({47: (0, -0.6, 0)})
    sent_ns = tracker.sent_ns
    ear.wait_for(np.all, "the tone", seconds=0.03)
    pieces = ear.pieces(start)
    tracker.objects({})
    ear.wait_for(lambda left: not left.any(), "silence", seconds=0.05)
    return [(arrival_ns(pieces, port) - sent_ns) / 1e6 for port in range(len(PORTS))]


def main():
    with World() as world:
        daemon = Daemon(world, quantum=QUANTUM)
        table = Table(world, world.patch(oscillator(docked=1)), config="tracking: {grace_ms: 0}")
        ear, tracker = Ear(daemon, PORTS), Tracker(table.tuio_port)
        times = np.array([trial(ear, tracker) for _ in range(TRIALS)]).T
    print(f"{TRIALS} placements; a cycle is {1000 * QUANTUM / RATE:.2f} ms, and the target is a median under 6 ms")
    for port, each in zip(PORTS, times):
        print(f"{port:24} median {np.median(each):.2f} ms, 95% {np.percentile(each, 95):.2f} ms")
