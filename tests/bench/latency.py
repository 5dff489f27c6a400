"""From sending /hit over UDP to its first sample in a PipeWire capture, beside the machine's noise floor."""

import socket
import sys
import time

import numpy as np

from support import osc, sound
from support.pipewire import SINK, Daemon, Ear
from support.table import Table
from support.world import World

QUANTUM = 128
HITS = 300
LEAST_GAP_SECONDS = 0.12  # the shortest coin has died by then
# A sink's monitor gives what the sink got in the cycle before.
PORTS = {"at Tactus's port": "tactus:out_1", "at the sink's monitor": f"{SINK}:monitor_FL"}
ECHO = "import socket\ns = socket.socket(fileno=0)\nwhile True: s.send(s.recv(64))"


def pause(random):
    """At random, so that packets fall anywhere in a cycle."""
    time.sleep(LEAST_GAP_SECONDS / 2 + 0.005 * random.random())


def frame_times_ns(pieces):
    """When the capture got each frame's cycle, plus the frame's own time within that cycle."""
    cycle_start = np.searchsorted(pieces["heard_ns"], pieces["heard_ns"])
    frames = (np.arange(len(pieces)) - cycle_start)[:, None] * 32 + np.arange(32)
    return (pieces["heard_ns"][:, None] + frames * 1e9 / sound.RATE).ravel()


def row(name, ms):
    print(f"{name:52} median {np.median(ms):5.2f} ms, p99 {np.percentile(ms, 99):5.2f} ms, worst {max(ms):5.2f} ms")


def main():
    random = np.random.default_rng(1)
    with World() as world:
        daemon = Daemon(world, quantum=QUANTUM)
        table = Table(world, world.patch())
        ear = Ear(daemon, list(PORTS.values()))
        sender, packet = osc.Sender(table.osc_port), osc.message("/hit", 0, 0.0, 1.0, 0.8, -1)
        near, far = socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)
        world.start(sys.executable, "-c", ECHO, stdin=far)
        time.sleep(1)
        start, sent_ns, echo_ms = ear.now(), [], []
        for _ in range(HITS):
            pause(random)
            before = time.monotonic_ns()
            near.send(packet)
            near.recv(64)
            echo_ms.append((time.monotonic_ns() - before) / 1e6)
            pause(random)
            sent_ns.append(time.monotonic_ns())
            sender.send(packet)
        time.sleep(0.5)
        pieces, audio = ear.pieces(start), table.status()["audio"]
    print(f"quantum {audio['quantum']} at {audio['rate']} Hz, {audio['xruns']} xruns; the targets are 5 ms and 10 ms")
    for channel, place in enumerate(PORTS):
        onsets = sound.onsets(pieces["samples"][:, channel].ravel(), threshold=1e-3, gap=960)
        onsets_ns = frame_times_ns(pieces)[onsets]
        row(f"/hit to first sample {place} ({len(onsets)}/{HITS})",
            (onsets_ns - np.array(sent_ns)[np.searchsorted(sent_ns, onsets_ns) - 1]) / 1e6)
    cycles_ns = np.unique(pieces["heard_ns"])
    row("floor: the same instants to the capture's next cycle", (cycles_ns[np.searchsorted(cycles_ns, sent_ns)] - sent_ns) / 1e6)
    row("floor: a packet to an idle process and back", echo_ms)
