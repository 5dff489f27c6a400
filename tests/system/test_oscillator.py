"""The Oscillator, and the Tonalizer that tunes it."""

import numpy as np
import pytest

from support import sound
from support.patches import envelope
from support.rigs import SOURCE, amplitude, left, note_of, span, stray_db, tonalizer, tone

RATES = [44100, 48000, 96000]
MAJOR = (0, 2, 4, 5, 7, 9, 11)


def each_note(world, subtype, notes, rate, **attributes):
    """One second of each, after it has settled."""
    events = [f"{1.2 * i} /tactus/set {SOURCE} midifreq {note}" for i, note in enumerate(notes)]
    heard = left(world, [tone(subtype=subtype, **attributes)], 1.2 * len(notes), events, rate=rate)
    return [(note, span(heard, 1.2 * i + 0.2, 1.2 * i + 1.2, rate)) for i, note in enumerate(notes)]


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("subtype", ["sine", "saw", "square"])
def test_pitch_is_within_a_cent(world, subtype, rate):
    for note, heard in each_note(world, subtype, [21, 45.5, 69, 83.37, 108], rate):
        assert note_of(heard, rate) == pytest.approx(note, abs=0.01)


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("subtype", ["saw", "square"])
def test_aliases_below_10_khz_are_far_under_the_fundamental(world, subtype, rate):
    for note, heard in each_note(world, subtype, [48, 60, 72, 79, 84, 89, 92, 94, 95, 96], rate):
        assert stray_db(heard, sound.note_hz(note), rate) < -70, note


@pytest.mark.parametrize("subtype, harmonics", [
    ("sine", [1, 0, 0, 0, 0]),
    ("saw", [2 / np.pi / n for n in range(1, 6)]),
    ("square", [4 / np.pi / n * (n % 2) for n in range(1, 6)]),
])
def test_each_wave_has_its_harmonics(world, subtype, harmonics):
    heard = left(world, [tone(57, subtype=subtype)])[4800:]
    assert [sound.level_at(heard, 220 * n) / 0.25 for n in range(1, 6)] == pytest.approx(harmonics, abs=0.005)


def test_noise_is_low_passed_at_its_pitch(world):
    hz, levels = sound.spectrum(left(world, [tone(81, subtype="noise")], 4))
    band = lambda centre: sound.db(sound.rms(levels[(hz > 0.8 * centre) & (hz < 1.25 * centre)]))  # noqa: E731
    assert band(880) - band(150) == pytest.approx(-3, abs=1.5)
    assert band(3520) - band(150) == pytest.approx(-24, abs=2)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_a_sub_oscillator_has_its_interval_detune_level_and_wave(world, n):
    sub = {f"second_amp{n}": 0.5, f"offset{n}": 7, f"detune{n}": 2, f"wave{n}": 2}
    heard = left(world, [tone(57, **sub)], 2)[4800:]
    hz = sound.note_hz(64.2)
    assert sound.level_at(heard, 220) == pytest.approx(0.25, rel=0.01)
    assert sound.level_at(heard, hz) == pytest.approx(0.125 * 4 / np.pi, rel=0.01)
    assert sound.level_at(heard, 3 * hz) == pytest.approx(0.125 * 4 / np.pi / 3, rel=0.02)


@pytest.mark.parametrize("tonalize, note", [(0, 66), (1, 65)])
def test_subs_keep_to_the_scale_on_request(world, tonalize, note):
    heard = left(world, [tone(62, second_amp1=1, offset1=4, second_tonalize=tonalize), tonalizer((0, MAJOR))])
    assert sound.level_at(heard, sound.note_hz(note)) == pytest.approx(0.25, rel=0.01)


def test_sweep_glides_to_a_new_pitch(world):
    events = [f"0.2 /tactus/set {SOURCE} midifreq 81"]
    gliding, jumping = (left(world, [tone(69, sweep=sweep)], 2, events) for sweep in (0.7, 0))
    assert note_of(span(jumping, 0.3, 0.35)) == pytest.approx(81, abs=0.05)
    assert 71 < note_of(span(gliding, 0.3, 0.35)) < 78
    assert note_of(span(gliding, 1.7, 2)) == pytest.approx(81, abs=0.02)


def test_bite_adds_harmonics_at_any_level_without_aliases(world):
    hz = sound.note_hz(93)
    loud, soft = (left(world, [tone(93, bite=1, amp=amp)])[4800:] for amp in (0.5, 0.05))
    assert sound.level_at(loud, 3 * hz) > 0.25 * sound.level_at(loud, hz)
    assert soft * 10 == pytest.approx(loud, abs=1e-4)
    assert stray_db(loud, hz) < -70


def test_a_note_follows_the_envelope(world):
    events = [f"0.1 /tactus/note {SOURCE} 81 127", f"0.7 /tactus/note {SOURCE} 81 0"]
    heard = left(world, [tone(40, envelope(100, 200, 0.5, 200))], 1, events)
    levels = amplitude(heard)[[round(at * 48000) for at in (0.15, 0.2, 0.3, 0.5, 0.8)]] / 0.25
    assert levels == pytest.approx([0.5, 1, 0.75, 0.5, 0.25], abs=0.02)
    assert sound.peak(span(heard, 0.901, 1)) == 0


def test_notes_sound_together_each_at_its_velocity(world):
    keys = {60: 127, 64: 64, 67: 32}
    heard = left(world, [tone()], 1, [f"0 /tactus/note {SOURCE} {key} {hit}" for key, hit in keys.items()])[4800:]
    for key, hit in keys.items():
        assert sound.level_at(heard, sound.note_hz(key)) == pytest.approx(0.25 * hit / 127, rel=0.01)
    assert sound.level_at(heard, 440) < 1e-4


def test_nothing_that_is_done_to_it_clicks(world):
    edits = ["set 47 midifreq 52", "set 47 amp 0.5", "set 47 second_amp1 0.5", "set 47 offset1 5", "set 47 bite 0.05",
             "set 47 bite 0", "note 47 50 127", "note 47 50 100", "note 47 50 0"]
    events = [f"{0.1013 * (i + 1)} /tactus/{edit}" for i, edit in enumerate(edits)]
    assert sound.clickiness(left(world, [tone(45, envelope())], 1.2, events)) < 2e-4


@pytest.mark.parametrize("note, scale, expected", [
    (60.4, (0, MAJOR), 60), (61.2, (0, MAJOR), 62), (66.1, (0, MAJOR), 67), (65.2, (2, MAJOR), 66),
    (64, (9, (0, 7)), 64), (60, (9, (0,)), 57), (61.3, (0, ()), 61.3),
])
def test_the_tonalizer_snaps_to_its_key_and_scale(world, note, scale, expected):
    assert note_of(left(world, [tone(note), tonalizer(scale)], 0.5)) == pytest.approx(expected, abs=0.01)


def test_the_tonalizer_changes_preset_when_turned_and_rests_in_the_dock(world):
    heard = left(world, [tone(61.3), tonalizer((0, (0,)), (4, (0,)))], 1.5, ["0.5 /tactus/turn 0 60", "1 /tactus/dock 0"])
    assert [note_of(span(heard, at + 0.1, at + 0.5)) for at in (0, 0.5, 1)] == pytest.approx([60, 64, 61.3], abs=0.01)
    assert sound.clickiness(heard) < 1e-4
