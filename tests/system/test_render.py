"""The offline commands."""

import numpy as np
import pytest

from support import sound
from support.patches import loop, oscillator, sequencer, tangible, tempo
from support.world import DEMO

EVENTS = ["# a performance", "0.2 /tactus/set 47 midifreq 50.5", "0.3001 /tactus/place 8 0 -0.1 90", "",
          "0.5 /tactus/set 2 tempo 97  # slower", "0.61 /tactus/note 47 72 90", "0.9 /tactus/mute 24 1",
          "0.7 /tactus/set 10 delay 0.9", "1.1 /tactus/note 47 72 0", "1.2 /tactus/dock 10"]


@pytest.fixture
def patch(world):
    world.wav("a.wav", np.stack([sound.sine(200, 1), sound.sine(300, 1)], axis=1), rate=44100)
    return world.patch(oscillator(subtype="saw"), tangible("Filter", 8, 0, -0.4, q=0.7), tangible("Delay", 10, 0, -0.2),
                       loop(24, 0.3, -0.6, ("a.wav", 2)), sequencer(6, 0, -0.8, [1, 0, 1, 1] * 4), tempo(120))


@pytest.mark.parametrize("block", [1, 37, 1024, 8192])
def test_the_block_size_changes_nothing(world, patch, block):
    reference = world.render(patch, 1.5, EVENTS, block=64)
    assert sound.rms(reference) > 0.05
    assert np.array_equal(world.render(patch, 1.5, EVENTS, block=block), reference)


def test_the_same_render_twice_is_the_same_file(world):
    for name in ("a.wav", "b.wav"):
        world.tactus("render", DEMO, "-o", name, "--seconds", 5)
    assert (world.folder / "a.wav").read_bytes() == (world.folder / "b.wav").read_bytes()
    assert b"PEAK" not in (world.folder / "a.wav").read_bytes()[:200]


def test_a_quiet_loop_comes_out_untouched_from_frame_0(world):
    samples = np.random.default_rng(1).uniform(-0.5, 0.5, (24000, 2)).astype(np.float32)
    world.wav("a.wav", samples)
    heard = world.render([loop(24, 0.5, 0, ("a.wav", 1)), tempo(120)], 1)
    assert sound.peak(heard - np.tile(samples, (2, 1))) < 1e-6


def test_length_rate_and_channels_are_as_asked(world):
    heard = world.render([oscillator()], 0.25, rate=44100, channels=4)
    assert heard.shape == (11025, 4)
    assert sound.pitch(heard[:, 1], 44100) == pytest.approx(440, abs=0.1) and sound.peak(heard[:, 2:]) == 0
    assert sound.peak(world.render([oscillator()], 0.25, channels=1)) == pytest.approx(0.25, abs=1e-3)


def test_volume_is_percent_and_the_limiter_holds_a_loud_chord_cleanly(world):
    assert sound.peak(world.render([oscillator(), tangible("Volume", 1, volume=40, docked=1)])) == pytest.approx(0.1, abs=1e-3)
    loud = world.render([oscillator(id, 0.1 * id, 0.7, amp=1, midifreq=45) for id in range(8)], 2)[:, 0]
    assert 0.95 < sound.peak(loud) <= 1
    assert sound.db(sound.level_at(loud[48000:], 330) / sound.level_at(loud[48000:], 110)) < -80


def test_a_note_starts_at_its_own_frame(world):
    heard = world.render([oscillator(), sequencer(6, 0, -0.8, [0] * 16)], 0.2, [f"{4811 / 48000} /tactus/note 47 69 127"])
    assert sound.onsets(heard[:, 0], 0).tolist() == [4812]  # a sine's first sample is 0


@pytest.mark.parametrize("line, cause", [
    ("x /tactus/dock 47", "SECONDS ADDRESS"), ("-1 /tactus/dock 47", "out of range"), ("1 /tactus/dock", "takes 1"),
    ("1 /tactus/dock 99", "no tangible 99"), ("1 /tactus/set 47 cutoff 3", 'no parameter "cutoff"'),
    ("1 /tactus/place 47 nan 0 0", "must be a number"), ("1 /tactus/nothing", "unknown address")])
def test_a_wrong_event_is_named_with_its_line_and_nothing_is_written(world, line, cause):
    events = world.write("e.txt", f"0 /tactus/mute 47 0\r\n\r\n{line}\r\n")
    kept = world.write("out.wav", "earlier")
    error = world.tactus("render", world.patch(oscillator()), "-o", kept, "--seconds", 1, "--events", events, status=1).stderr
    assert "e.txt:3: " in error and cause in error
    assert kept.read_text() == "earlier"
