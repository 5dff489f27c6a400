"""A private PipeWire daemon, and an ear on its sink."""

import os
from pathlib import Path

import numpy as np

from . import sound
from .world import BUILD, ROOT, wait_for

SINK = "silent-sink"
PIECE_FRAMES = 32
STALL_MARGIN_NS = 60_000_000
POSITIONS = ["FL", "FR", "RL", "RR", "SL", "SR", "FC", "LFE"]


class Daemon:
    """Continuity is judged at quantum 1024: a shared machine misses shorter deadlines by itself."""

    def __init__(self, world, quantum=1024, rate=48000, channels=2):
        self.world = world
        self.channels = channels
        text = (ROOT / "deploy/pipewire-headless.conf").read_text()
        text = text.replace("clock.quantum = 1024", f"clock.quantum = {quantum}").replace("48000", str(rate))
        if os.geteuid() == 0:
            text = text.replace("support.dbus", "mem.mlock-all = true\n    support.dbus")
        self.config = world.write("pipewire.conf", text.replace("FL,FR", ",".join(POSITIONS[:channels])))
        self.start()

    def start(self):
        self.process = self.world.start("pipewire", "-c", self.config, env={"PIPEWIRE_DEBUG": "0"})
        wait_for(lambda: SINK in self.world.run("pw-link", "-i", status=None).stdout, "PipeWire")
        for task in Path(f"/proc/{self.process.pid}/task").iterdir():
            try:
                if int(task.name) != self.process.pid:
                    os.sched_setscheduler(int(task.name), os.SCHED_FIFO, os.sched_param(88))
            except OSError:
                pass

    def stop(self):
        self.world.end(self.process)

    def link(self, output, input):
        wait_for(lambda: self.world.run("pw-link", output, input, status=None).returncode == 0, f"{output} -> {input}")

    def links(self):
        return self.world.run("pw-link", "-l").stdout

    def listen(self):
        return Ear(self, [f"{SINK}:monitor_{position}" for position in POSITIONS[:self.channels]])


class Ear:
    """Records ports from now on. Frames are counted from the start of the recording."""

    def __init__(self, daemon, ports):
        world = daemon.world
        self.path = world.folder / f"ear-{len(world.processes)}.raw"
        self.record = np.dtype([("position", "<u8"), ("cycle_ns", "<i8"), ("heard_ns", "<i8"), ("frames", "<u4"),
                                ("rate", "<u4"), ("samples", "<f4", (len(ports), PIECE_FRAMES))])
        self.witness = world.start(BUILD / "tests/witness")
        self.process = world.start(BUILD / "tests/ear", len(ports), self.path)
        for index, port in enumerate(ports):
            daemon.link(port, f"ear:in_{index + 1}")
        self.wait_until(1)

    def now(self):
        return self.path.stat().st_size // self.record.itemsize * PIECE_FRAMES

    def wait_until(self, frame):
        wait_for(lambda: self.now() >= frame, f"frame {frame}", timeout=30 + (frame - self.now()) / 8000)

    def pieces(self, start=0, end=None):
        """The raw records, each with the clock's position, the cycle's time and the time it was heard."""
        end = self.now() if end is None else end
        first = start // PIECE_FRAMES
        return np.fromfile(self.path, self.record, -(-end // PIECE_FRAMES) - first, offset=first * self.record.itemsize)

    def between(self, start, end=None):
        """Frames by channels."""
        end = self.now() if end is None else end
        self.wait_until(end)
        samples = self.pieces(start, end)["samples"]
        return samples.transpose(0, 2, 1).reshape(-1, samples.shape[1])[start % PIECE_FRAMES:][:end - start].astype(np.float64)

    def next(self, seconds, rate=48000):
        start = self.now()
        return self.between(start, start + round(seconds * rate))

    def wait_for(self, condition, what, seconds=0.25):
        """Listens to one stretch of the left channel after another, and returns the first that fits."""
        def heard():
            stretch = self.next(seconds)[:, 0]
            return [stretch] if condition(stretch) else None

        return wait_for(heard, what, interval=0)[0]

    def stalled(self, pieces):
        """For each record, whether the machine itself stood still around then. That is nobody's fault."""
        near = np.zeros(len(pieces), dtype=bool)
        for line in self.witness.log.read_text().splitlines():
            began_ns, ended_ns = map(int, line.split())
            near |= (pieces["heard_ns"] > began_ns - STALL_MARGIN_NS) & (pieces["heard_ns"] < ended_ns + STALL_MARGIN_NS)
        return near

    def next_calm(self, frames):
        """The first frame, and the frames by channels, of the next stretch in which the machine does not stall."""
        def attempt():
            first = self.now()
            heard = self.between(first, first + frames + 4096)[:frames]
            return not self.stalled(self.pieces(first)).any() and (first, heard)

        return wait_for(attempt, "a stretch without a stall", timeout=120, interval=0)

    def calm_stretches(self, start):
        """The left channel from a frame on, less the moments at which the machine stood still."""
        pieces = self.pieces(start)
        stalled = self.stalled(pieces)
        runs = np.split(np.arange(len(pieces)), np.flatnonzero(np.diff(stalled)) + 1)
        calm = [pieces["samples"][run, 0].ravel().astype(np.float64) for run in runs if not stalled[run[0]] and len(run) > 16]
        assert sum(map(len, calm)) > len(pieces) * PIECE_FRAMES / 2, "this machine stalls too much to judge sound on"
        return calm

    def clickiness(self, start=0, **options):
        return max(sound.clickiness(stretch, **options) for stretch in self.calm_stretches(start))
