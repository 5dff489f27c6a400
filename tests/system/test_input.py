"""The Input."""

import numpy as np
import pytest

from support import sound
from support.patches import envelope, tangible
from support.rigs import SOURCE, TEMPO, left, noise, sequence


def line_in(*children, **attributes):
    return tangible("Input", SOURCE, 0, -0.6, *children, **attributes)


def test_the_input_plays_both_ports_at_its_gain(world):
    played = np.stack([noise(1, seed=1), noise(1, seed=2)], axis=1)
    heard = world.render([line_in(amp=0.5)], 1.2, input=world.wav("in.wav", played))
    assert heard[64:48064] == pytest.approx(played / 2, abs=1e-7)
    assert sound.peak(heard[48064:]) == 0


def test_notes_gate_the_input_by_its_envelope(world):
    chain = [TEMPO, line_in(envelope(50, 0, 1, 20), amp=1), sequence(SOURCE, [2], duration=1)]
    heard = left(world, chain, 0.5, input=world.wav("in.wav", np.full(48000, 0.5)))
    assert list(np.flatnonzero(heard)[[0, -1]]) == pytest.approx([12000, 18000 + 960], abs=2)
    assert heard[[13200, 16000, 18480]] == pytest.approx([0.25, 0.5, 0.25], abs=0.002)


def test_an_input_file_at_another_rate_is_refused(world):
    result = world.tactus("render", world.patch(line_in()), "-o", "out.wav", "--seconds", 1,
                          "--input", world.wav("in.wav", noise(0.1), 44100), status=1)
    assert "in.wav" in result.stderr and "44100" in result.stderr
