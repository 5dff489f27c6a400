"""The Volume and its effects, and the limiter."""

import pytest

from support import sound
from support.patches import hardlink, oscillator
from support.rigs import BEAT, TEMPO, effect, impulse, left, noise, sample, span, tone, volume


@pytest.mark.parametrize("percent", [0, 50, 127])
def test_volume_is_percent(world, percent):
    assert sound.peak(left(world, [tone(), volume(volume=percent)], 0.2)) == pytest.approx(0.0025 * percent, rel=1e-3)


def test_effects_that_are_off_change_nothing(world):
    source = sample(world, noise(1, 0.9))
    off = volume(compression_level=1, reverb_level=1, reverb_input=1, delay_time=0.1)
    assert left(world, [source, off], 0.9)[2:] == pytest.approx(noise(1, 0.9)[2:43200], abs=1e-6)


@pytest.mark.parametrize("switch", [{"compression_on": 1}, {"subtype": "compressor"}])
def test_the_compressor_is_on_by_its_flag_or_its_subtype(world, switch):
    loud, soft = (sound.peak(left(world, [tone(amp=amp), volume(compression_level=0.5, **switch)])[24000:]) for amp in (0.8, 0.2))
    assert sound.db(loud / soft) == pytest.approx(12.04 / 4.5, abs=0.1)


@pytest.mark.parametrize("switch", [{"reverb_on": 1}, {"subtype": "reverb"}])
def test_the_reverb_is_on_by_its_flag_or_its_subtype(world, switch):
    def tail(**knobs):
        return left(world, [impulse(world), volume(**knobs, **switch)], 3)[2401:]

    full, half, large = tail(reverb_level=1), tail(reverb_level=0.5), tail(reverb_level=1, reverb_input=1)
    assert sound.rms(full) > 1e-4 and half == pytest.approx(full / 2, abs=1e-6)
    assert sound.rms(span(large, 2, 2.9)) > 100 * sound.rms(span(full, 2, 2.9))


def test_the_delay_is_on_while_it_has_feedback(world):
    heard = left(world, [TEMPO, impulse(world), volume(delay_fb=0.4, delay_time=0.75)], 1.2)
    assert list(sound.onsets(heard, 0.01)) == [2400, 2400 + BEAT, 2400 + 2 * BEAT]
    assert heard[2400::BEAT] == pytest.approx([0.5, 0.2, 0.08], abs=1e-5)


def test_switching_the_effects_does_not_click_and_leaves_nothing_behind(world):
    edits = ["compression_on 1", "reverb_on 1", "delay_fb 0.5", "delay_time 0.5", "reverb_input 1", "volume 60",
             "compression_on 0", "reverb_on 0", "delay_fb 0", "volume 100"]
    events = [f"{0.2013 * (i + 1)} /tactus/set 1 {edit}" for i, edit in enumerate(edits)]
    heard = left(world, [tone(50), volume(compression_level=0.7, reverb_level=0.7, delay_time=0.4)], 4, events)
    assert sound.clickiness(heard) < 5e-4
    assert span(heard, 3.5, 4) == pytest.approx(span(left(world, [tone(50)], 4), 3.5, 4), abs=1e-6)


def test_nothing_passes_full_scale(world):
    voices = [oscillator(100 + i, 0.9, i / 20, hardlink(10), subtype="square", amp=1, midifreq=30 + 7 * i) for i in range(12)]
    everything = volume(volume=127, compression_on=1, compression_level=0.1, reverb_on=1, reverb_level=1, delay_fb=1, delay_time=0.2)
    heard = world.render([*voices, effect("Filter", "lowpass", q=1, freq=65), everything], 3)
    assert 0.9 < sound.peak(heard) <= 1
