"""The LFO and the Accelerometer, and what they move."""

import numpy as np
import pytest

from support import sound
from support.rigs import (BEAT, CONTROLLER, EFFECT, SOURCE, TEMPO, amplitude, controller, effect, left, noise, sample,
                          span, tone)

CARRIER = tone(105)


def gains(world, control, seconds=1.0, events=None):
    """What a controller multiplies a generator by, at each frame."""
    return amplitude(left(world, [TEMPO, CARRIER, control], seconds, events)) / 0.25


def lfo(subtype="sine", target=SOURCE, **attributes):
    return controller("LFO", target, subtype=subtype, **{"freq": 8, "mult": 1} | attributes)


@pytest.mark.parametrize("subtype, shape", [
    ("sine", lambda phase: 0.5 + 0.5 * np.cos(2 * np.pi * phase)),
    ("saw", lambda phase: 1 - phase),
    ("square", lambda phase: 1.0 * (phase < 0.5)),
])
@pytest.mark.parametrize("freq, depth", [(8, 1), (3, 0.4)])
def test_an_lfo_dips_a_generator_in_its_shape_and_on_the_beat(world, subtype, shape, freq, depth):
    phases = np.array([0.1, 0.3, 0.45, 0.6, 0.9])
    heard = gains(world, lfo(subtype, freq=freq, mult=depth), 2.1)[((3 + phases) * freq * BEAT / 8).astype(int)]
    assert heard == pytest.approx(1 - depth * (1 - shape(phases)), abs=0.012)


def test_noise_holds_a_value_for_each_period_or_glides_to_it(world):
    held, gliding = (gains(world, lfo("noise", freq=2, samplehold=hold), 2.25)[6000:-6000].reshape(16, -1) for hold in (1, 0))
    assert np.ptp(held[:, 400:-100], axis=1).max() < 0.01 and held[:, 3000].std() > 0.15
    assert gliding[1:, 3000] == pytest.approx((held[1:, 3000] + held[:-1, 3000]) / 2, abs=0.01)


def test_an_lfo_dips_a_loop_too(world):
    source = sample(world, noise(2))
    plain, moved = left(world, [TEMPO, source]), left(world, [TEMPO, source, lfo("square", mult=0.75)])
    assert span(moved, 0.01, 0.25) == pytest.approx(span(plain, 0.01, 0.25), abs=1e-6)
    assert span(moved, 0.26, 0.5) == pytest.approx(span(plain, 0.26, 0.5) / 4, abs=1e-6)


@pytest.mark.parametrize("type, subtype, knob, centre, reach", [
    ("Filter", "lowpass", "freq", 70, 12), ("Filter", "hipass", "freq", 70, 12),
    ("WaveShaper", "distort", "effect", 0.5, 0.2), ("WaveShaper", "compress", "effect", 0.5, 0.2),
    ("WaveShaper", "resample", "effect", 0.5, 0.2), ("Modulator", "ringmod", "effect", 0.5, 0.2),
])
def test_an_lfo_turns_an_effects_main_knob_both_ways(world, type, subtype, knob, centre, reach):
    def chain(value, *more):
        return left(world, [TEMPO, tone(amp=0.5), effect(type, subtype, drywet=1, **{knob: value}), *more], 4)

    moved = chain(centre, lfo("square", EFFECT, freq=64, mult=0.4))
    for start, value in [(1, centre + reach), (3, centre - reach)]:
        heard, expected = (sound.spectrum(span(each, start, start + 0.9))[1] for each in (moved, chain(value)))
        assert heard == pytest.approx(expected, abs=0.005)


def test_an_lfo_shortens_a_delay(world):
    clicks = np.zeros(96000)
    clicks[[2400, 60000]] = 0.5
    heard = left(world, [TEMPO, sample(world, clicks), effect("Delay", "feedback", delay=0.45, fb=0.1),
                         lfo("square", EFFECT, freq=32)], 1.5)
    assert list(np.flatnonzero(heard > 0.03)) == [2400, 2400 + 6000, 60000, 60000 + 6000 - 960]


def test_a_turned_lfo_does_not_click_and_comes_back_to_the_beat(world):
    edits = ["freq 5", "subtype saw", "freq 1", "subtype noise", "freq 3", "samplehold 0", "mult 0.2", "mult 1",
             "subtype square", "freq 4"]
    events = [f"{0.1013 * (i + 1)} /tactus/set {CONTROLLER} {edit}" for i, edit in enumerate(edits)]
    turned = left(world, [TEMPO, tone(50), lfo()], 2, events)
    assert sound.clickiness(turned) < 2e-4
    assert span(turned, 1.5, 2) == pytest.approx(span(left(world, [TEMPO, tone(50), lfo("square", freq=4)], 2), 1.5, 2), abs=1e-5)


def accelerometer(target=SOURCE, **attributes):
    return controller("Accelerometer", target, **attributes)


@pytest.mark.parametrize("gravity", [1, 9.81])
def test_a_tilted_phone_dips_a_generator_whatever_its_unit(world, gravity):
    readings = [(0, 0, 0, -1), (0.5, 0.5, 0, -0.866), (1, -1, 0, 0), (1.5, 0, 0, -1)]
    events = [f"{at} /accxyz {x * gravity} {y * gravity} {z * gravity}" for at, x, y, z in readings]
    heard = gains(world, accelerometer(duration=0, amp_mult=0.8), 2, events)
    assert heard[20000::24000] == pytest.approx([1, 0.6, 0.2, 1], abs=0.01)


def test_a_phone_turns_an_effects_knob_until_it_has_been_silent_for_long(world):
    chain = [tone(), effect("Filter", "lowpass", freq=39), accelerometer(EFFECT)]
    heard = left(world, chain, 12, ["0 /accxyz 1 0 0"])
    assert sound.db(sound.peak(span(heard, 8, 9)) / 0.25) == pytest.approx(-3, abs=0.1)
    assert sound.db(sound.peak(span(heard, 11.5, 12)) / 0.25) == pytest.approx(-30, abs=0.2)


@pytest.mark.parametrize("freq, freq_mult, duration", [(12, 1, 1.5), (10, 0.5, 3)])
def test_a_jolt_wobbles_at_its_frequency_and_dies_in_its_time(world, freq, freq_mult, duration):
    control = accelerometer(freq=freq, freq_mult=freq_mult, duration=duration)
    wobble = gains(world, control, 5, ["0 /accxyz 0.5 0 0.866"]) - 0.5
    assert sound.pitch(span(wobble, 0.5, 2.5)) == pytest.approx(freq * freq_mult, rel=0.02)
    early, late = (sound.peak(span(wobble, at, at + 0.2)) for at in (duration / 3, 2 * duration / 3))
    assert sound.db(late / early) == pytest.approx(-20, abs=2)


def test_without_a_phone_its_own_motion_counts(world):
    moves = [f"{0.5 + i / 50} /tactus/place {CONTROLLER} {0.02 * i} -0.9 0" for i in range(15)]
    heard = gains(world, accelerometer(), 2.5, moves)
    assert span(heard, 0.1, 0.5) == pytest.approx(1, abs=0.01)
    assert span(heard, 0.6, 0.8).min() < 0.3
    assert span(heard, 2, 2.4) == pytest.approx(1, abs=0.01)
    with_phone = gains(world, accelerometer(), 1, ["0.4 /accxyz 0 0 1"] + moves)
    assert span(with_phone, 0.1, 0.9) == pytest.approx(1, abs=0.01)
