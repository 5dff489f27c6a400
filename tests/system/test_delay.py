"""The Delay: echoes and reverb."""

import numpy as np
import pytest

from support import sound
from support.patches import tempo
from support.rigs import (BEAT, EFFECT, TEMPO, effect, impulse, left, noise, note_of, sample, sequence, span, tone,
                          volume)


@pytest.mark.parametrize("knob, frames", [
    (0, 48), (0.15, 372), (0.3, 2880), (0.35, BEAT // 8), (0.45, BEAT // 4), (0.55, BEAT // 2),
    (0.66, 3 * BEAT // 4), (0.75, BEAT), (0.85, 2 * BEAT), (1, 4 * BEAT),
])
def test_echoes_come_at_the_knobs_time_each_weaker_by_the_feedback(world, knob, frames):
    heard = left(world, [TEMPO, impulse(world), effect("Delay", "feedback", delay=knob, fb=0.5)], 4.2)
    found = np.flatnonzero(np.abs(heard) > 0.1)
    assert list(found) == [2400, 2400 + frames, 2400 + 2 * frames]
    assert heard[found] == pytest.approx([0.5, 0.25, 0.125], abs=1e-5)


def test_echoes_follow_the_tempo(world):
    heard = left(world, [tempo(90), impulse(world), effect("Delay", "feedback", delay=0.75)])
    assert list(sound.onsets(heard, 0.01)) == [2400, 2400 + 32000]


def test_pingpong_echoes_change_sides(world):
    heard = world.render([TEMPO, impulse(world), effect("Delay", "pingpong", delay=0.45, fb=0.5)], 0.6)
    assert heard[2400::6000] == pytest.approx(
        np.array([[0.5, 0.5], [0.25, 0], [0, 0.125], [0.0625, 0], [0, 0.03125]]), abs=1e-5)


def test_full_feedback_repeats_for_ever(world):
    heard = left(world, [TEMPO, impulse(world), effect("Delay", "feedback", delay=0.35, fb=1)], 7.5)
    assert heard[2400::3000] == pytest.approx(0.5, abs=1e-5)


@pytest.mark.parametrize("subtype", ["feedback", "pingpong", "reverb"])
def test_full_feedback_stays_bounded(world, subtype):
    """The Volume keeps the limiter out of it."""
    heard = left(world, [tone(amp=1, subtype="saw"), effect("Delay", subtype, delay=0.1, fb=1), volume(volume=4)], 30)
    assert sound.peak(heard) < 0.5
    assert sound.rms(span(heard, 25, 30)) < 1.3 * sound.rms(span(heard, 15, 20))


def test_a_new_time_crossfades_and_with_sweep_bends_the_pitch(world):
    source = sample(world, np.concatenate([sound.sine(440, 0.5) * np.hanning(24000), np.zeros(96000)]))
    events = [f"0.51 /tactus/set {EFFECT} delay 0.66"]
    faded, swept = (left(world, [TEMPO, source, effect("Delay", "feedback", delay=0.75, sweep=sweep)], 1, events)
                    for sweep in (0, 0.9))
    assert note_of(span(faded, 0.6, 0.68)) == pytest.approx(69, abs=0.05)
    assert note_of(span(swept, 0.6, 0.68)) > 71
    assert max(sound.clickiness(faded), sound.clickiness(swept)) < 2e-4


def test_notes_let_the_echoes_through(world):
    chain = [TEMPO, impulse(world), effect("Delay", "feedback", delay=0.45, fb=0.5)]
    heard = left(world, chain + [sequence(EFFECT, [0, 1], duration=0.9)])
    assert list(sound.onsets(heard, 0.001)) == [2400, 8400]


def tail(world, seconds=3, rate=48000, **knobs):
    click = np.zeros(8 * rate)
    click[rate // 10] = 0.5
    return world.render([sample(world, click, rate), effect("Delay", "reverb", **knobs)], seconds, rate=rate)[rate // 10 + 1:]


def decay_seconds(signal, rate=48000, band=(200, 1000)):
    from scipy.signal import butter, sosfilt
    energy = np.cumsum(sosfilt(butter(4, band, "bandpass", fs=rate, output="sos"), signal)[::-1] ** 2)[::-1]
    level = 10 * np.log10(energy / energy[0] + 1e-30)
    return 2 * (np.argmax(level < -35) - np.argmax(level < -5)) / rate


@pytest.mark.parametrize("size", [0.1, 0.5, 1])
def test_the_reverb_tail_is_dense_smooth_and_wide(world, size):
    heard = tail(world, delay=size, fb=0.6)
    windows = span(heard[:, 0], 0.2, 1.2).reshape(-1, 1200)
    levels = windows.std(axis=1)
    # Of Gaussian noise, 31.7% lies beyond one standard deviation; of separate echoes, far less.
    density = np.mean(np.abs(windows) > levels[:, None], axis=1) / 0.3173
    assert density.min() > 0.8 and density.mean() > 0.95
    times = np.arange(len(levels))
    assert np.abs(sound.db(levels) - np.polyval(np.polyfit(times, sound.db(levels), 2), times)).max() < 2.5
    assert abs(np.corrcoef(heard.T)[0, 1]) < 0.1
    # No mode rings: the strongest bin of noise's spectrum is about 10 dB over the mean.
    hz, bins = sound.spectrum(span(heard[:, 0], 0.4, 1.4))
    bins = bins[(hz > 200) & (hz < 2000)]
    assert sound.db(bins.max() / sound.rms(bins)) < 14


@pytest.mark.parametrize("rate", [44100, 96000])
def test_the_reverb_lasts_longer_with_size_and_feedback_and_its_highs_die_first(world, rate):
    for size, fb, seconds in [(0.2, 0.5, 1.09), (0.8, 0.5, 2.81), (0.2, 0.75, 2.77)]:
        heard = tail(world, 5, rate, delay=size, fb=fb)[:, 0]
        assert decay_seconds(heard, rate) == pytest.approx(seconds, rel=0.12)
        assert decay_seconds(heard, rate, (6000, 9000)) < 0.6 * seconds


def test_the_reverb_passes_the_dry_sound_adds_a_fair_share_and_ends(world):
    dry = np.concatenate([noise(1), np.zeros(7 * 48000)])
    heard = left(world, [sample(world, dry), effect("Delay", "reverb", delay=0.3, fb=0.5)], 7)
    assert -12 < sound.db(sound.rms(span(heard - dry[:len(heard)], 0.7, 1)) / sound.rms(dry[:48000])) < -3
    assert sound.peak(span(heard, 6, 7)) == 0


def test_turning_the_reverb_does_not_click(world):
    edits = ["delay 0.9", "fb 1", "delay 0", "fb 0", "fb 0.6", "subtype feedback", "subtype reverb"]
    events = [f"{0.2013 * (i + 1)} /tactus/set {EFFECT} {edit}" for i, edit in enumerate(edits)]
    assert sound.clickiness(left(world, [tone(52, amp=0.1), effect("Delay", "reverb")], 2, events)) < 1e-4
