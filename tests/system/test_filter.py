"""The Filter."""

import numpy as np
import pytest

from support import sound
from support.patches import envelope
from support.rigs import EFFECT, TEMPO, controller, effect, left, noise, response, sample, sequence, span, tone


@pytest.mark.parametrize("rate", [44100, 96000])
@pytest.mark.parametrize("subtype, expected", [
    ("lowpass", [0, 0, -3, -24.1, -36.3]),
    ("hipass", [-36.1, -24.1, -3, 0, 0]),
    ("highpass", [-36.1, -24.1, -3, 0, 0]),
    ("bandpass", [-15.1, -9, 0, -9, -15.2]),
])
def test_the_cutoff_is_a_midi_note_and_the_slope_is_two_poles(world, subtype, expected, rate):
    gain = response(world, effect("Filter", subtype, freq=69, q=0), rate=rate)
    assert [gain(hz) for hz in (55, 110, 440, 1760, 3520)] == pytest.approx(expected, abs=0.3)


def test_resonance_raises_a_peak_at_the_cutoff(world):
    peaks = [response(world, effect("Filter", "lowpass", freq=81, q=q))(880) for q in (0, 0.5, 1)]
    assert peaks == pytest.approx([-3, 10.5, 24], abs=0.3)


@pytest.mark.parametrize("subtype", ["lowpass", "bandpass", "hipass"])
def test_it_is_stable_at_full_resonance_under_fast_sweeps(world, subtype):
    """The input is too quiet for the limiter to hide anything, and once it ends the ringing must."""
    source = sample(world, np.concatenate([noise(2, 0.005), np.zeros(96000)]))
    jumps = np.random.default_rng(2).choice([0, 30, 100, 135], 1000)
    events = [f"{i / 500} /tactus/set {EFFECT} freq {note}" for i, note in enumerate(jumps)]
    lfo = controller("LFO", EFFECT, subtype="square", freq=0.125, mult=1)
    heard = left(world, [source, effect("Filter", subtype, q=1), lfo], 3.9, events + [f"2 /tactus/set {EFFECT} freq 80"])
    assert 0.001 < sound.peak(heard) < 0.1
    assert sound.peak(span(heard, 3.5, 3.9)) < 1e-6


def test_notes_open_it_by_the_envelope(world):
    chain = [TEMPO, tone(81), effect("Filter", "lowpass", envelope(0, 0, 1, 20), freq=57)]
    alone, keyed = left(world, chain), left(world, chain + [sequence(EFFECT, [4], duration=1)])
    assert span(keyed, 0, 0.5) == pytest.approx(span(alone, 0, 0.5), abs=1e-6)
    assert sound.peak(span(keyed, 0.54, 0.62)) == pytest.approx(0.25 / np.sqrt(1 + 0.5 ** 4), rel=0.01)
    assert span(keyed, 0.8, 1) == pytest.approx(span(alone, 0.8, 1), abs=1e-5)


def test_turning_and_switching_it_does_not_click(world):
    edits = ["freq 40", "q 0.6", "subtype hipass", "freq 90", "subtype bandpass", "freq 50"]
    events = [f"{0.1013 * (i + 1)} /tactus/set {EFFECT} {edit}" for i, edit in enumerate(edits)]
    assert sound.clickiness(left(world, [tone(48), effect("Filter", "lowpass")], 0.8, events)) < 5e-4
