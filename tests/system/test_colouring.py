"""The Modulator and the WaveShaper."""

import numpy as np
import pytest

from support import sound
from support.patches import envelope
from support.rigs import (EFFECT, TEMPO, amplitude, effect, left, noise, response, sample, sequence, span, stray_db,
                          tonalizer, tone)

ALL = [("Modulator", "ringmod"), ("Modulator", "flanger"), ("Modulator", "chorus"),
       ("WaveShaper", "distort"), ("WaveShaper", "compress"), ("WaveShaper", "resample")]


@pytest.mark.parametrize("type, subtype", ALL)
def test_a_dry_mix_changes_nothing(world, type, subtype):
    source = sample(world, noise(0.5))
    assert np.array_equal(world.render([source, effect(type, subtype, drywet=0)], 0.4), world.render([source], 0.4))


@pytest.mark.parametrize("type, subtype", ALL)
def test_notes_bring_the_effect_in_and_out(world, type, subtype):
    chain = [TEMPO, tone(57, amp=0.8 if subtype == "compress" else 0.25), effect(type, subtype, envelope(), drywet=1)]
    wet, keyed = left(world, chain), left(world, chain + [sequence(EFFECT, [4], duration=1)])
    dry = left(world, chain[:2])
    assert span(keyed, 0.52, 0.62) == pytest.approx(span(wet, 0.52, 0.62), abs=1e-4)
    assert sound.rms(span(wet - dry, 0.52, 0.62)) > 0.01
    late = 16 if subtype == "distort" else 0
    for start, end in [(0.1, 0.49), (0.66, 0.99)]:
        assert span(keyed[late:], start, end) == pytest.approx(span(dry, start, end), abs=1e-5)


def test_an_effect_returns_to_its_knobs_when_notes_stop_coming(world):
    events = [f"0.1 /tactus/note {EFFECT} 60 127", f"0.3 /tactus/note {EFFECT} 60 0"]
    heard = left(world, [tone(), effect("Modulator", "ringmod", drywet=1)], 5, events)
    assert sound.level_at(span(heard, 1, 4), 440) == pytest.approx(0.25, rel=0.01)
    assert sound.level_at(span(heard, 4.5, 5), 440) < 1e-4


@pytest.mark.parametrize("type, subtype", ALL[:5])
def test_turning_it_does_not_click(world, type, subtype):
    edits = ["effect 0.3", "drywet 1", "effect 0", "drywet 0", "drywet 0.7"]
    edits += ["depth 1", "min 0", "fb 0.9"] if subtype == "flanger" else []
    events = [f"{0.1013 * (i + 1)} /tactus/set {EFFECT} {edit}" for i, edit in enumerate(edits)]
    assert sound.clickiness(left(world, [tone(45), effect(type, subtype, effect=0.1)], 1, events)) < 3e-4


@pytest.mark.parametrize("knob, mix, scale, carrier", [(0.25, 1, [], 45), (0.5, 0.5, [], 66),
                                                       (0.5, 1, [tonalizer((7, (0,)))], 67)])
def test_the_ring_makes_two_sidebands(world, knob, mix, scale, carrier):
    heard = left(world, [tone(91), effect("Modulator", "ringmod", effect=knob, drywet=mix), *scale])[4800:]
    hz, apart = sound.note_hz(91), sound.note_hz(carrier)
    assert [sound.level_at(heard, each) for each in (hz - apart, hz, hz + apart)] == pytest.approx(
        [0.125 * mix, 0.25 * (1 - mix), 0.125 * mix], abs=1e-3)


def flanger_lags(world, **knobs):
    """The delay, in milliseconds, that each of 40 clicks a second comes with."""
    clicks = np.zeros(96000)
    clicks[600::1200] = 0.5
    heard = left(world, [sample(world, clicks), effect("Modulator", "flanger", drywet=1, fb=0, **knobs)], 1.9)
    return (np.argmax(heard.reshape(-1, 1200)[:, 610:], axis=1) + 10) / 48


def test_the_flanger_sweeps_from_min_by_depth_at_its_rate(world):
    lags = flanger_lags(world, effect=0.7, min=0, depth=0.5)
    assert (lags.min(), lags.max()) == pytest.approx((0.5, 3.5), abs=0.05)
    assert sound.pitch(lags - lags.mean(), 40) == pytest.approx(0.05 * 160 ** 0.7, rel=0.02)
    assert flanger_lags(world, min=1, depth=0) == pytest.approx(5, abs=0.03)


def test_the_flanger_is_a_comb_that_feedback_sharpens(world):
    plain, ringing = (response(world, effect("Modulator", "flanger", drywet=1, min=1, depth=0, fb=fb)) for fb in (0, 1))
    assert plain(100) < -40 and plain(300) < -40 and plain(200) == pytest.approx(1.6, abs=0.1)
    assert ringing(200) - plain(200) > 6 and ringing(200) - ringing(220) > 6


def test_the_chorus_spreads_a_tone_in_pitch_and_across_the_stereo_field(world):
    def spread_hz(depth):
        heard = world.render([tone(93), effect("Modulator", "chorus", effect=depth, drywet=1)], 4)
        assert np.corrcoef(heard.T)[0, 1] < 0.8
        hz, levels = sound.spectrum(heard[:, 0])
        return np.sqrt(np.average((hz - 1760) ** 2, weights=levels ** 2))

    shallow, deep = spread_hz(0.1), spread_hz(1)
    assert 1 < shallow < 4 and 4 * shallow < deep < 25


def test_distortion_adds_odd_harmonics_as_it_is_turned_up(world):
    thirds = []
    for knob in (0, 0.4, 1):
        heard = left(world, [tone(57), effect("WaveShaper", "distort", effect=knob, drywet=1)], 0.5)[4800:]
        assert sound.level_at(heard, 440) < 1e-5 and 0.24 < sound.peak(heard) < 0.45
        thirds.append(sound.level_at(heard, 660) / sound.level_at(heard, 220))
    assert thirds[0] < 0.01 < 0.1 < thirds[1] < 0.3 < thirds[2]


@pytest.mark.parametrize("rate", [44100, 48000])
@pytest.mark.parametrize("note", [72, 84, 96, 103])
def test_distortion_does_not_alias(world, note, rate):
    heard = left(world, [tone(note, amp=0.8), effect("WaveShaper", "distort", effect=1, drywet=1)], rate=rate)
    assert stray_db(heard[4800:], sound.note_hz(note), rate) < -60


def test_half_wet_distortion_does_not_comb(world):
    gain = response(world, effect("WaveShaper", "distort", effect=0, drywet=0.5))
    assert [gain(hz) for hz in range(100, 15000, 700)] == pytest.approx([0.3] * 22, abs=0.35)


def test_compression_narrows_the_range_without_distorting(world):
    steps = np.concatenate([sound.sine(110, 1, level) for level in (0.9, 0.09)])
    heard = left(world, [sample(world, steps), effect("WaveShaper", "compress", effect=1, drywet=1)], 1.99)
    loud, soft = span(heard, 0.5, 0.99), span(heard, 1.7, 1.99)
    assert sound.db(sound.rms(loud) / sound.rms(soft)) == pytest.approx(20 / 8, abs=0.3)
    assert sound.db(sound.level_at(loud, 330) / sound.level_at(loud, 110)) < -60
    assert amplitude(heard)[50400] < 0.3 * sound.peak(soft), "it lets go gradually"


@pytest.mark.parametrize("knob, hz", [(0.5, 4000), (1, 500), (0.25, 11313.7)])
def test_resampling_mirrors_a_tone_about_the_low_rate(world, knob, hz):
    heard = left(world, [tone(45), effect("WaveShaper", "resample", effect=knob, drywet=1)])[4800:]
    for image in (110, hz - 110, hz + 110):
        expected = 0.25 * abs(np.sinc(image / hz) * np.sinc(image / 48000))
        assert sound.level_at(heard, image) == pytest.approx(expected, rel=0.03)
