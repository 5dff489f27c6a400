"""How soon hosts agree after a partition, and how closely a second audio host follows the beat."""

import random
import time

import numpy as np
import pytest

from support import sound
from support.installation import EXAMPLE, TWO_SOUNDING, Installation, beat_time_frames
from support.steady import frames_apart
from support.world import wait_for


def healing():
    chance, times = random.Random(1), []
    with Installation() as site:
        table = site.build(EXAMPLE).start("table", site.patch)
        ear = site.start_sounding("sound")
        for note, seconds in zip([57, 69] * 4, [1, 2, 3, 5, 8, 13, 21, 4]):
            site.switch.isolate(site.machines["sound"])
            table.send("/tactus/set", 47, "midifreq", note)
            time.sleep(seconds + chance.random())
            start = time.monotonic()
            site.switch.isolate(site.machines["sound"], False)
            ear.wait_for(lambda left: sound.level_at(left, sound.note_hz(note)) > 0.2, "the edit", seconds=0.04)
            times.append(time.monotonic() - start)
            wait_for(lambda: site.tables["sound"].status()["healthy"], "health")
    print(f"from healing until the missed edit is heard: median {np.median(times):.2f} s, worst {max(times):.2f} s (target 2)")


def following():
    with Installation() as site:
        site.build(TWO_SOUNDING).start("table", site.patch)
        leader, follower = site.start_sounding("sound"), site.start_sounding("wall")
        time.sleep(3)
        apart = [frames_apart(beat_time_frames(leader), beat_time_frames(follower)) / 48 for _ in range(20)]
    print(f"between two hosts' beats, as captured: median {np.median(apart):.2f} ms, worst {max(apart):.2f} ms (target 2)")


def main():
    try:
        healing()
        following()
    except pytest.skip.Exception as reason:
        print(f"skipped: {reason}")
