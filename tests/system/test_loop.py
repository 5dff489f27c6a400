"""The Loop: its slots, its time, and its three subtypes."""

import numpy as np
import pytest

from support import sound
from support.patches import element, envelope, loop, tangible, tempo
from support.pipewire import Daemon
from support.rigs import (BEAT, SOURCE, STEP, TEMPO, left, noise, note_of, sample, sequence, span, stray_db)
from support.table import Table
from support.world import wait_for

SLOT_HZ = [300, 400, 500, 600]


def four_tones(world, **attributes):
    """The elements stand in the file in another order than their `order`."""
    slots = [element("loop", filename=world.wav(f"{i}.wav", sound.sine(SLOT_HZ[i], 1)).name, beats=2, order=i)
             for i in (2, 0, 3, 1)]
    return tangible("Loop", SOURCE, 0, -0.6, *slots, **attributes)


def bursts(beats, frames_per_beat, hz=1000):
    one = np.zeros(frames_per_beat)
    one[:2400] = sound.sine(hz, 0.05, 0.5) * np.exp(-np.arange(2400) / 400)
    return np.tile(one, beats)


@pytest.mark.parametrize("value, slot", [(0, 0), (1, 1), (2, 2), (3, 3), (0.25, 1), (0.6, 2), (0.99, 3)])
def test_sample_picks_a_slot_by_its_order(world, value, slot):
    assert sound.pitch(left(world, [TEMPO, four_tones(world, sample=value)], 0.3)) == pytest.approx(SLOT_HZ[slot], abs=0.1)


def test_quarter_turns_change_the_slot_in_phase_and_without_a_click(world):
    heard = left(world, [TEMPO, four_tones(world)], 1.2, [f"{0.2013 * i} /tactus/turn {SOURCE} 90" for i in range(1, 5)])
    for i in range(5):
        expected = sound.sine(SLOT_HZ[i % 4], 1.2)
        assert span(heard, 0.2013 * i + 0.02, 0.2013 * i + 0.19) == pytest.approx(
            span(expected, 0.2013 * i + 0.02, 0.2013 * i + 0.19), abs=1e-5)
    assert sound.clickiness(heard) < 1e-4


@pytest.mark.parametrize("file_rate, bpm, beats, speed, factor", [
    (44100, 120, 2, 1, 1), (48000, 150, 2, 1, 1.25), (22050, 90, 4, 1, 0.375), (96000, 120, 2, 1.5, 1.5),
    (44100, 77, 0, 1, 1), (48000, 77, -1, 2, 2),
])
def test_the_speed_fits_the_beats_to_the_tempo(world, file_rate, bpm, beats, speed, factor):
    source = sample(world, sound.sine(440, 1, rate=file_rate), file_rate, beats, speed=speed)
    assert left(world, [tempo(bpm), source], 3) == pytest.approx(sound.sine(440 * factor, 3), abs=3e-4)


@pytest.mark.parametrize("name", ["a.flac", "a.ogg", "a.opus"])
def test_compressed_files_play(world, name):
    import ctypes.util
    sndfile = ctypes.CDLL(ctypes.util.find_library("sndfile"))
    sndfile.sf_open.restype = ctypes.c_void_p
    formats = {"a.flac": 0x170002, "a.ogg": 0x200060, "a.opus": 0x200064}
    info = (ctypes.c_int32 * 8)(0, 0, 48000, 1, formats[name])
    file = ctypes.c_void_p(sndfile.sf_open(bytes(world.folder / name), 0x20, info))
    samples = sound.sine(440, 1)
    sndfile.sf_writef_double(file, ctypes.c_void_p(samples.ctypes.data), ctypes.c_int64(len(samples)))
    sndfile.sf_close(file)
    heard = left(world, [TEMPO, loop(SOURCE, 0, -0.6, (name, 2))], 2)
    assert sound.level_at(heard, 440) == pytest.approx(0.25, rel=0.05)


@pytest.mark.parametrize("channels, expected", [([0.1], [0.1, 0.1]), ([0.1, 0.2, 0.3, 0.4], [0.1, 0.2])])
def test_mono_is_doubled_and_of_many_channels_the_first_two_play(world, channels, expected):
    heard = world.render([sample(world, np.outer(sound.sine(440, 1, 1), channels), amp=0.5)], 0.1)
    assert np.abs(heard).max(axis=0) == pytest.approx(np.array(expected) / 2, rel=1e-3)


def test_a_muted_loop_resumes_in_phase(world):
    source = sample(world, noise(0.77), beats=3)
    muted = left(world, [TEMPO, source], 2, [f"0.3 /tactus/mute {SOURCE} 1", f"1.234 /tactus/mute {SOURCE} 0"])
    assert sound.peak(span(muted, 0.33, 1.23)) == 0
    assert np.array_equal(span(muted, 1.26, 2), span(left(world, [TEMPO, source], 2), 1.26, 2))


def test_it_stays_on_the_beat_for_long_and_through_tempo_changes(world):
    source = sample(world, bursts(3, 4567, 500), 8000, 3)
    heard = left(world, [tempo(133), source], 1800, ["8 /tactus/set 2 tempo 97.3"], rate=8000, channels=1)
    last = sound.onsets(heard[-40000:], 0.015, gap=2000)[1:] + len(heard) - 40000
    beats = 8 * 133 / 60 + (last / 8000 - 8) * 97.3 / 60
    assert len(last) > 5 and np.abs(beats - np.round(beats)).max() * 60 / 97.3 * 8000 < 1.5


def test_a_loop_that_does_not_join_wraps_without_a_click(world):
    assert sound.clickiness(left(world, [sample(world, sound.sine(101.3, 0.25))], 1)) < 2e-4


@pytest.mark.parametrize("hz, limit_db", [(1000, -110), (5000, -80), (10000, -45)])
def test_interpolation_is_far_better_than_linear(world, hz, limit_db):
    heard = left(world, [sample(world, sound.sine(hz, 1, rate=44100), 44100)])
    rest = heard - sound.sine(hz, 1, sound.level_at(heard, hz))
    assert sound.db(sound.rms(rest) / sound.rms(heard)) < limit_db


@pytest.mark.parametrize("file_rate, speed, hz", [(96000, 1, 30000), (192000, 1, 50000), (192000, 1, 91000), (48000, 4, 11000)])
def test_what_lies_above_the_engines_range_does_not_fold_back(world, file_rate, speed, hz):
    both = sound.sine(hz, 1, rate=file_rate) + sound.sine(2997, 1, rate=file_rate)
    heard = left(world, [sample(world, both, file_rate, speed=speed)])
    assert sound.level_at(heard, 2997 * speed) == pytest.approx(0.25, rel=0.005)
    assert stray_db(heard, 2997 * speed, below_hz=24000) < -65


def test_notes_gate_a_loop_that_runs_on(world):
    source = sample(world, noise(2), 48000, 0, envelope())
    heard = left(world, [TEMPO, source, sequence(SOURCE, [1, 5])])
    assert list(sound.onsets(heard, 1e-9)) == [STEP, 5 * STEP]
    assert heard[5 * STEP + 200:5 * STEP + 3000] == pytest.approx(noise(2)[5 * STEP + 200:5 * STEP + 3000], abs=1e-6)


def test_a_oneshot_plays_once_when_put_down_at_its_speed(world):
    source = sample(world, sound.sine(440.5, 0.41), 48000, 4, subtype="oneshot", docked=1)
    events = [f"{at} /tactus/place {SOURCE} 0 -0.6 0" for at in (0.2, 1.6)] + [f"1 /tactus/turn {SOURCE} 180", f"1.2 /tactus/dock {SOURCE}"]
    heard = left(world, [source], 2.5, sorted(events, key=lambda line: float(line.split()[0])))
    assert sound.onsets(heard, 1e-9) == pytest.approx([9600, 76800], abs=2)
    assert sound.pitch(span(heard, 0.22, 0.6)) == pytest.approx(440.5, abs=0.1)
    assert sound.pitch(span(heard, 1.62, 1.8)) == pytest.approx(881, abs=0.2)
    assert sound.peak(span(heard, 0.611, 1.6)) == sound.peak(span(heard, 1.806, 2.5)) == 0
    assert sound.clickiness(heard) < 2e-4


def test_steps_fire_a_oneshot_to_the_sample_and_it_plays_past_the_gate(world):
    hit = bursts(1, 4000)
    steps = sequence(SOURCE, [1, 3, 4], duration=0.05, volumes=[1, 1, 1, 0.5, 1], step_frequencies=[0, 0, 0, 0, -1])
    heard = left(world, [TEMPO, sample(world, hit, subtype="oneshot"), steps])
    assert sound.peak(heard[:STEP]) == 0
    assert heard[STEP:STEP + 4000] == pytest.approx(hit, abs=1e-5)
    assert heard[3 * STEP:3 * STEP + 4000] == pytest.approx(hit / 2, abs=1e-5)
    assert heard[4 * STEP:4 * STEP + 8000:2] == pytest.approx(hit, abs=1e-5)


def test_a_oneshot_is_retriggered_and_flooded_without_a_click(world):
    source = sample(world, 0.2 * sound.sine(110, 2)[100:], subtype="oneshot")
    events = [f"{0.1 + 0.0137 * i} /tactus/note {SOURCE} {48 + i % 17} 100" for i in range(60)]
    assert sound.clickiness(left(world, [source], 1.2, events)) < 2e-4


@pytest.mark.parametrize("subtype, bpm, beats, speed", [
    ("pitchlock", 90, 2, 1), ("timestretch", 171, 2, 1), ("pitchlock", 120, 2, 0.5), ("pitchlock", 120, 0, 1.5)])
def test_pitchlock_keeps_the_pitch(world, subtype, bpm, beats, speed):
    heard = left(world, [tempo(bpm), sample(world, sound.sine(440, 1, rate=44100), 44100, beats, subtype=subtype, speed=speed)], 3)
    assert note_of(span(heard, 0.05, 0.6)) == pytest.approx(69, abs=0.015)
    assert sound.rms(heard) == pytest.approx(0.25 / np.sqrt(2), rel=0.1)
    assert sound.clickiness(heard) < 1e-3


@pytest.mark.parametrize("bpm", [80, 100, 144, 180])
def test_pitchlock_keeps_the_beat(world, bpm):
    source = sample(world, np.roll(bursts(4, BEAT), BEAT // 2), beats=4, subtype="pitchlock")
    heard = left(world, [tempo(bpm), source], 8 * 60 / bpm)
    assert sound.onsets(heard, 0.15, gap=6000) / 48000 == pytest.approx((np.arange(8) + 0.5) * 60 / bpm, abs=0.004)


def test_pitchlock_follows_tempo_changes_the_same_way_every_time(world):
    chain = [TEMPO, sample(world, sound.sine(440, 1), beats=2, subtype="pitchlock")]
    events = ["0.3 /tactus/set 2 tempo 100", "0.7 /tactus/set 2 tempo 150"]
    heard = left(world, chain, 1.1, events)
    assert [note_of(span(heard, at, at + 0.25)) for at in (0, 0.35, 0.75)] == pytest.approx([69] * 3, abs=0.02)
    assert np.array_equal(heard, left(world, chain, 1.1, events, block=37))


def test_what_cannot_be_stretched_plays_with_a_warning(world):
    patch = world.patch(TEMPO, sample(world, sound.sine(8000, 0.01), beats=2, subtype="pitchlock"))
    assert "cannot be stretched" in world.tactus("render", patch, "-o", "out.wav", "--seconds", 1).stderr
    assert sound.pitch(sound.read_wav(world.folder / "out.wav")[:, 0]) == pytest.approx(80, abs=0.1)


def test_live_pitchlock_plays_on_while_the_tempo_turns_and_keeps_few_copies(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(tempo(100), sample(world, sound.sine(440, 2), beats=4, subtype="pitchlock")))
    in_tune = lambda heard: sound.peak(heard[:200]) > 0.2 and abs(note_of(heard) - 69) < 0.02  # noqa: E731
    ear.wait_for(in_tune, "the first stretch")
    start = ear.now()
    for bpm in range(101, 141):
        table.send("/tactus/set", 2, "tempo", bpm)
    ear.wait_for(in_tune, "the last stretch")
    wait_for(lambda: sum("asset-" in each.name for each in world.segments()) == 2, "the sample and one stretch")
    assert all(sound.onsets(heard, 0.01, gap=480).max() < 480 for heard in ear.calm_stretches(start))
