"""How long the audience hears nothing when audio is killed or frozen, and how soon each service is back."""

import os
import signal
import time

import numpy as np

from support.pipewire import Daemon
from support.steady import is_steady, steady_patch
from support.table import Table
from support.world import World, wait_for

ROUNDS = 9
REST_SECONDS = 2.1  # a shorter life would count towards a crash loop


def gap_ms(ear, start):
    """By the clock, so that cycles in which the whole graph stood still count too."""
    pieces = ear.pieces(start)
    times = pieces["position"][np.abs(pieces["samples"][:, 0]).max(axis=1) > 1e-3].astype(np.int64)
    return (np.diff(times).max() - 32) / 48


def summary(values):
    return f"median {np.median(values):6.1f} ms, worst {max(values):6.1f} ms"


def audio_gaps(standby, number):
    with World() as world:
        ear = Daemon(world, quantum=256).listen()
        table = Table(world, steady_patch(world), config=f"audio: {{standby: {standby}}}")
        gaps = []
        for _ in range(ROUNDS):
            table.wait_running()
            time.sleep(REST_SECONDS)
            pid, start = table.service("audio")["pid"], ear.now() - 4800
            os.kill(pid, number)
            time.sleep(1)
            ear.wait_for(is_steady, "the sound")
            gaps.append(gap_ms(ear, start))
        return gaps


def service_times():
    with World() as world:
        Daemon(world, quantum=256)
        table = Table(world, steady_patch(world))
        for name in ("tracking", "scene", "loader"):
            for number in (signal.SIGKILL, signal.SIGSTOP):
                times = []
                for _ in range(3):
                    time.sleep(REST_SECONDS)
                    start = time.monotonic()
                    table.signal(name, number)
                    times.append(1000 * (time.monotonic() - start))
                print(f"{name:9} {number.name:8} until running: {summary(times)}", flush=True)


def pipewire_times():
    with World() as world:
        daemon = Daemon(world, quantum=256)
        table = Table(world, steady_patch(world))
        times = []
        for _ in range(ROUNDS):
            daemon.stop()
            wait_for(lambda: table.service("audio")["state"] == "waiting", "audio to notice")
            start = time.monotonic()
            daemon.start()
            table.wait_running("audio")
            times.append(1000 * (time.monotonic() - start))
        print(f"PipeWire started, until running:   {summary(times)}")


def main():
    for standby, number, target in [(True, signal.SIGKILL, 50), (False, signal.SIGKILL, 250), (True, signal.SIGSTOP, 1000)]:
        print(f"audio     {number.name:8} standby {'on ' if standby else 'off'}, gap at quantum 256: "
              f"{summary(audio_gaps(standby, number))} (target {target})", flush=True)
    service_times()
    pipewire_times()
