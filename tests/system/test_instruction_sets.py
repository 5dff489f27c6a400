"""Every vector width makes the sound that the baseline build makes."""

import numpy as np
import pytest

from support import banks, chains, coins, sound
from support.patches import hardlink, loop, oscillator, tangible


def many_chains(world):
    """More filters than two of the widest vectors hold, some of them turned on the way."""
    turns = [f"0.2 /tactus/set {101 + 3 * index} freq 60" for index in (0, 17, 36)]
    return chains.tangibles(37), [*turns, "0.25 /tactus/set 100 midifreq 70", "0.3 /tactus/set 102 delay 0.2"]


def waves(world):
    return [oscillator(10 * row + column, 0.1 * column, 0.5 + 0.1 * row, subtype=wave, midifreq=note, amp=0.05)
            for row, wave in enumerate(["sine", "saw", "square", "noise"]) for column, note in enumerate([30, 80, 122, 130])], []


def effects(world):
    kinds = {"Filter": ["bandpass", "hipass"], "Delay": ["pingpong", "reverb"], "Modulator": ["ringmod", "flanger", "chorus"],
             "WaveShaper": ["distort", "compress"]}
    made = [tangible(type, 100 + 10 * row + column, 0.1 * column, 0.2 + 0.1 * row, hardlink(-1), subtype=subtype)
            for row, type in enumerate(kinds) for column, subtype in enumerate(kinds[type])]
    ids = [100 + 10 * row + column for row, type in enumerate(kinds) for column in range(len(kinds[type]))]
    return [*made, *(oscillator(id + 100, 0, -0.6, hardlink(id), subtype="saw", midifreq=id / 2, amp=0.05) for id in ids)], []


def loops(world):
    world.wav("noise.wav", np.random.default_rng(1).uniform(-0.1, 0.1, (9001, 2)), 44100)
    return [loop(id, 0.1 * id, 0.5, ("noise.wav", 0), speed=speed) for id, speed in enumerate([0.3, 1, 1.3, 1.7, 4], 1)], []


def struck_coins(world):
    return [], [coins.hit(index / 1000, index, index % 10 / 9, index % 3 / 4, 0.2) for index in range(300)]


def soundfont(world):
    player = banks.sampleplay(str(banks.installed(banks.TIMGM)), "Violin", amp=0.1)
    return [player], banks.in_order(line for key in range(30, 110, 3) for line in banks.note(key / 1000, key, 90, 0.3))


@pytest.mark.parametrize("isa", ["avx2", "avx512"])
@pytest.mark.parametrize("scene", [many_chains, waves, effects, loops, struck_coins, soundfont])
def test_it_agrees_with_the_baseline(world, scene, isa):
    probe = world.tactus("render", world.patch(), "-o", "probe.wav", "--seconds", 0.01, "--isa", isa, status=None)
    if "cannot run" in probe.stderr:
        pytest.skip(f"this processor has no {isa}")
    tangibles, events = scene(world)
    baseline, wide = (world.render(tangibles, 0.6, events, isa=each) for each in ("baseline", isa))
    assert sound.rms(baseline) > 0.005
    assert sound.db(sound.peak(wide - baseline) / sound.peak(baseline)) < -70
