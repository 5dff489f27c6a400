"""The table as real processes, heard through a private PipeWire daemon."""

import json
import signal

import numpy as np
import pytest

from support import sound
from support.patches import loop, oscillator, tangible, tempo
from support.pipewire import Daemon
from support.table import Table
from support.world import shared_file

BEAT_FRAMES = 22500  # at 128 BPM


def ticks(beats, hz, frames_per_beat=20000):
    """A loop with a short burst on each beat, at a tempo that is not the table's."""
    one = np.zeros(frames_per_beat)
    one[:480] = sound.sine(hz, 0.01, 0.5) * np.hanning(480)
    return np.tile(one, beats)


def test_a_patch_sounds_at_its_pitch_and_follows_edits(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(oscillator()))
    heard = ear.wait_for(lambda left: sound.peak(left[:200]) > 0.24, "the tone")
    assert sound.cents(sound.pitch(heard), 440) == pytest.approx(0, abs=1)
    table.send("/tactus/set", 47, "midifreq", 57)
    ear.wait_for(lambda left: abs(sound.cents(sound.pitch(left), 220)) < 1, "the new pitch")
    table.stop()
    ear.wait_for(lambda left: sound.peak(left) == 0, "silence")
    assert sound.clickiness(ear.between(0)[:, 0]) < 1e-4
    assert world.segments() == []
