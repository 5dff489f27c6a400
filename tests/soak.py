"""Plays under tracker traffic, hits, patch loads and seeded random kills, and reports what broke or grew.

The left channel carries only low tones, so anything high in it is a discontinuity; the hits are
panned hard right. A process that is killed cannot show a leak, so audio is spared in the first half
of the run and the other services take turns at being spared in the second.
"""

import argparse
import collections
import math
import os
import random
import signal
import sys
import threading
import time
from pathlib import Path

import numpy as np

from support import osc, sound
from support.patches import loop, oscillator, tangible
from support.pipewire import PIECE_FRAMES, Daemon
from support.screen import Screen
from support.steady import TONE_HZ, steady_tangibles
from support.table import Table
from support.world import World, wait_for

CLICK = 1e-3
WINDOW_FRAMES = 4800
AUDIO_RECOVERY_NS = 1.5e9
FREEZE_SHARE = 0.05
LOAD_SECONDS = 7
ALLOWED_GROWTH = {"kB": 1024, "descriptors": 2, "mappings": 12}


class Traffic(threading.Thread):
    """Two objects circle and turn, one of them coming and going, at 50 frames and 50 hits a second."""

    def __init__(self, table, seed):
        super().__init__(daemon=True)
        self.tracker, self.hits = osc.Tracker(table.tuio_port), osc.Sender(table.osc_port)
        self.chance, self.ending, self.frames = random.Random(seed), threading.Event(), 0

    def run(self):
        while not self.ending.wait(0.02):
            self.frames += 1
            turn = self.frames / 60
            objects = {46: (-0.75, 0.2 * math.sin(turn), 40 * math.sin(turn))}
            if self.frames % 400 < 300:
                objects[8] = (-0.45 + 0.1 * math.cos(turn), 0.25 * math.sin(turn / 3), 20 * math.cos(turn))
            self.tracker.objects(objects)
            self.hits.send(osc.message("/hit", self.frames % 64, 1.0, self.chance.random(), 0.3 * self.chance.random(), 1))


class Listener:
    """Goes through the capture as it comes, and notes the time of each discontinuity."""

    def __init__(self, ear):
        self.ear, self.judged, self.breaks_ns, self.stalls, self.hit_level = ear, ear.now(), [], 0, 0.0

    def catch_up(self):
        while self.ear.now() >= self.judged + 2 * WINDOW_FRAMES:
            pieces = self.ear.pieces(self.judged, self.judged + WINDOW_FRAMES + 256)
            left, right = (pieces["samples"][:, channel].ravel().astype(float) for channel in (0, 1))
            skipped = np.any(np.diff(pieces["position"].astype(np.int64)) != PIECE_FRAMES)
            broken = skipped or sound.clickiness(left) > CLICK or sound.peak(left) < 0.05
            if broken and self.ear.stalled(pieces).any():
                self.stalls += 1
            elif broken:
                self.breaks_ns.append(int(pieces["heard_ns"][-1]))
            self.hit_level = max(self.hit_level, sound.clickiness(right, above_hz=2000))
            self.judged += WINDOW_FRAMES


def usage(pid):
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return {"kB": int(status["RssAnon"].split()[0]), "descriptors": len(os.listdir(f"/proc/{pid}/fd")),
            "mappings": len(Path(f"/proc/{pid}/maps").read_text().splitlines())}


class Soak:
    def __init__(self, world, seed):
        self.world, self.chance = world, random.Random(seed)
        self.daemon = Daemon(world)
        self.patches = [self.make_patch(index) for index in range(3)]
        ear = self.daemon.listen()
        self.table = Table(world, self.patches[0], env=Screen(world).env)
        ear.wait_for(lambda left: sound.level_at(left, TONE_HZ) > 0.24, "the tone")
        self.listener, self.traffic = Listener(ear), Traffic(self.table, seed)
        self.kills, self.loads, self.growth = [], 0, []

    def make_patch(self, index):
        self.world.wav(f"low-{index}.wav", sound.sine(100 + 20 * index, 4, 0.05))
        return self.world.patch(*steady_tangibles(self.world), loop(25, 0.4, 0.5, (f"low-{index}.wav", 0)),
                                oscillator(46, docked=1, midifreq=45, amp=0.08), tangible("Filter", 8, docked=1, freq=80),
                                name=f"patch-{index}.rtp")

    def kill_one(self, spared):
        running = [each for each in self.table.status()["services"] if each["state"] == "running" and each["name"] not in spared]
        if running:
            victim = self.chance.choice(running)
            number = signal.SIGSTOP if self.chance.random() < FREEZE_SHARE else signal.SIGKILL
            self.kills.append((time.monotonic_ns(), victim["name"]))
            try:
                os.kill(victim["pid"], number)
            except ProcessLookupError:
                self.kills.pop()

    def play(self, seconds, kill_seconds, spared):
        end, next_load = time.monotonic() + seconds, time.monotonic()
        next_kill = next_load
        while (now := time.monotonic()) < end:
            if now >= next_load:
                self.loads += self.world.tactus("load", self.chance.choice(self.patches), status=None).returncode == 0
                next_load = now + LOAD_SECONDS
            if now >= next_kill:
                self.kill_one(spared)
                next_kill += self.chance.uniform(0, 2 * kill_seconds)
            self.listener.catch_up()
            time.sleep(0.02)

    def measure(self):
        """With everything running and the first patch loaded. Of several looks, the least."""
        def settled():
            return self.table.status().get("healthy") and self.world.tactus("load", self.patches[0], status=None).returncode == 0

        time.sleep(2.5)  # a frozen service still counts as running until it is found out
        wait_for(settled, "health", timeout=60)
        pids = {each["name"]: each["pid"] for each in self.table.status()["services"]}
        pids |= {"launcher": self.table.process.pid, "pipewire": self.daemon.process.pid}
        looks = []
        for _ in range(4):
            time.sleep(0.4)
            looks.append({(name, pid): usage(pid) for name, pid in pids.items()})
        processes = {key: {what: min(look[key][what] for look in looks) for what in ALLOWED_GROWTH} for key in looks[0]}
        return processes, len(self.world.segments())

    def phase(self, seconds, kill_seconds, spared):
        self.play(0.2 * seconds, kill_seconds, spared)
        before, segments_before = self.measure()
        self.play(0.8 * seconds, kill_seconds, spared)
        after, segments_after = self.measure()
        self.growth.append(("shared memory", "segments", segments_before, segments_after, 0))
        self.growth += [(name, what, before[name, pid][what], after[name, pid][what], allowed)
                        for name, pid in after if (name, pid) in before and name in (*spared, "launcher", "pipewire")
                        for what, allowed in ALLOWED_GROWTH.items()]

    def run(self, seconds, kills):
        self.traffic.start()
        self.phase(seconds / 2, seconds / kills, {"audio"})
        self.phase(seconds / 4, seconds / kills, {"scene", "recorder"})
        self.phase(seconds / 4, seconds / kills, {"loader", "tracking", "ui"})
        self.listener.catch_up()
        self.traffic.ending.set()

    def report(self):
        """Prints it, and returns the faults."""
        audio_kills_ns = [at for at, name in self.kills if name == "audio"]
        unexplained = [at for at in self.listener.breaks_ns if not any(0 <= at - kill < AUDIO_RECOVERY_NS for kill in audio_kills_ns)]
        killed = collections.Counter(name for _, name in self.kills)
        restarts = {each["name"]: each["restarts"] for each in self.table.status()["services"]}
        print(f"{self.listener.judged / 48000 / 60:.1f} minutes, {self.traffic.frames} tracker frames and hits, {self.loads} loads")
        print(f"{len(self.kills)} kills: {dict(killed)}\nrestarts: {restarts}")
        print(f"stretches of 0.1 s with a discontinuity: {len(self.listener.breaks_ns) - len(unexplained)} after a kill of audio, "
              f"{self.listener.stalls} while the machine itself stood still, {len(unexplained)} otherwise")
        faults = []
        for at in unexplained:
            last = max((kill for kill in self.kills if kill[0] <= at), default=(at, "nothing"))
            faults.append(f"a discontinuity {(at - last[0]) / 1e9:.2f} s after a kill of {last[1]}")
        for name, what, before, after, allowed in self.growth:
            print(f"  {name:14} {what:12} {before:7} -> {after:7}")
            if after - before > allowed:
                faults.append(f"{name} grew from {before} to {after} {what}")
        faults += [f"{name} restarted {count} times for {killed[name]} kills" for name, count in restarts.items()
                   if count > killed[name] + (killed["audio"] if name == "standby" else 0)]
        if self.listener.hit_level < 1e-3:
            faults.append("no hit was heard")
        if audio_kills_ns and len(self.listener.breaks_ns) == len(unexplained):
            faults.append("the listener did not notice the kills of audio")
        return faults


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--kills-per-minute", type=float, default=20)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with World() as world:
        soak = Soak(world, options.seed)
        soak.run(60 * options.minutes, options.minutes * options.kills_per_minute)
        faults = soak.report()
        print("\n".join([*(f"FAULT: {fault}" for fault in faults), f"{len(faults)} faults"]))
        if faults:
            print(soak.table.log()[-6000:])
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
