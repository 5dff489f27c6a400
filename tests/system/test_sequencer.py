"""The Sequencer, and what the Tempo does to it."""

import numpy as np
import pytest

from support import sound
from support.patches import element, envelope, tempo
from support.rigs import (CONTROLLER, SOURCE, STEP, TEMPO, controller, left, note_of, pattern, sequence, tonalizer,
                          tone)

VOICE = tone(81, envelope())
ALL_STEPS = range(16)


def starts(heard):
    """A sine's first frame is 0, so it is first heard on its second."""
    return list(sound.onsets(heard, 1e-9) - 1)


def steps_of(heard, frames=STEP):
    """The steady part of each step."""
    return heard[:len(heard) // frames * frames].reshape(-1, frames)[:, 200:frames // 2]


@pytest.mark.parametrize("rate, bpm, speed", [(48000, 120, 1), (44100, 133, 0), (96000, 97.3, 2)])
def test_steps_start_on_their_sample_and_the_pattern_repeats(world, rate, bpm, speed):
    frames = 2 ** speed / 8 * 60 / bpm * rate
    heard = left(world, [tempo(bpm), VOICE, sequence(SOURCE, [0, 3, 7, 15], speed=speed)], 31.9 * frames / rate, rate=rate)
    assert starts(heard) == pytest.approx([step * frames for step in (0, 3, 7, 15, 16, 19, 23, 31)], abs=0.501)


def test_steps_have_their_pitch_and_volume(world):
    steps = sequence(SOURCE, [0, 1, 2], step_frequencies=[0.166667, -1, 0.583333], volumes=[1, 0.5, 0.25])
    played = steps_of(left(world, [TEMPO, VOICE, steps], 0.375))
    assert [note_of(each) for each in played] == pytest.approx([83, 69, 88], abs=0.02)
    assert [sound.peak(each) for each in played] == pytest.approx([0.25, 0.125, 0.0625], rel=0.01)


@pytest.mark.parametrize("duration", [0.25, 0.8])
def test_duration_is_the_gates_share_of_a_step(world, duration):
    heard = left(world, [TEMPO, VOICE, sequence(SOURCE, [0], duration=duration)], 0.3)
    least_release_frames = 384
    assert np.flatnonzero(heard)[-1] == pytest.approx(duration * STEP + least_release_frames, abs=3)


@pytest.mark.parametrize("offset, steps", [(3, [3, 8]), (-2, [3, 14])])
def test_offset_shifts_the_pattern(world, offset, steps):
    assert starts(left(world, [TEMPO, VOICE, sequence(SOURCE, [0, 5], offset=offset)], 2)) == [s * STEP for s in steps]


@pytest.mark.parametrize("swing", [0.4, 1])
def test_swing_delays_every_second_sixteenth(world, swing):
    heard = left(world, [tempo(120, swing=swing), VOICE, sequence(SOURCE, ALL_STEPS)], 0.5)
    assert starts(heard) == [0, STEP * (1 + swing / 2), 2 * STEP, STEP * (3 + swing / 2)]


def test_turning_changes_the_preset_and_keeps_the_grid(world):
    presets = [element("sequence", speed=1, steps=pattern(*steps)) for steps in ([0, 2, 8], [1, 9, 11])]
    heard = left(world, [TEMPO, VOICE, controller("Sequencer", SOURCE, *presets)], 2, [f"0.7 /tactus/turn {CONTROLLER} 60"])
    assert starts(heard) == [step * STEP for step in (0, 2, 9, 11)]


def test_steps_follow_a_change_of_tempo(world):
    heard = left(world, [TEMPO, VOICE, sequence(SOURCE, [0, 4, 6, 9])], 2, ["0.4 /tactus/set 2 tempo 60"])
    assert starts(heard) == [0] + [19200 + (step * STEP - 19200) * 2 for step in (4, 6, 9)]


def test_tenori_plays_chords_from_its_enabled_rows(world):
    grid = sequence(SOURCE, subtype="tenori", tenori0=pattern(0), tenori4=pattern(0, 2), tenori7=pattern(0),
                    tenori12=pattern(2, 3), rows=[int(row != 7) for row in range(13)], volumes=[1, 1, 0.5, 0])
    played = steps_of(left(world, [TEMPO, VOICE, grid], 0.5))
    levels = [[sound.level_at(each, sound.note_hz(81 + row)) / 0.25 for row in (0, 4, 7, 12)] for each in played]
    assert np.array(levels) == pytest.approx(np.array([[1, 1, 0, 0], [0] * 4, [0, 0.5, 0, 0.5], [0] * 4]), abs=0.01)


def melody(world, *tangibles, steps=ALL_STEPS, seconds=8):
    played = steps_of(left(world, [VOICE, sequence(SOURCE, steps, "random"), *tangibles], seconds))
    return [round(note_of(each), 1) if sound.peak(each) > 0.01 else None for each in played]


def test_random_improvises_in_the_scale_the_same_way_every_time(world):
    notes = melody(world, TEMPO, tonalizer((2, (0, 2, 4, 7, 9))))
    assert {note % 12 for note in notes} == {2, 4, 6, 9, 11}
    assert notes[:16] != notes[16:32] != notes[32:48]
    assert notes == melody(world, TEMPO, tonalizer((2, (0, 2, 4, 7, 9))))
    assert {(note - 81) % 12 for note in melody(world, TEMPO)} == {0, 3, 5, 7, 10}


def test_random_keeps_to_the_steps_or_else_finds_a_rhythm(world):
    assert [i for i, note in enumerate(melody(world, TEMPO, steps=[1, 6], seconds=4)) if note] == [1, 6, 17, 22]
    assert 20 < sum(note is not None for note in melody(world, TEMPO, steps=[])) < 55


@pytest.mark.parametrize("meter", [3, 4, 7])
def test_random_starts_each_bar_of_the_meter_at_home_with_an_accent(world, meter):
    played = steps_of(left(world, [tempo(120, meter=meter), VOICE, sequence(SOURCE, ALL_STEPS, "random")], 8))
    accented = [i for i, each in enumerate(played) if sound.peak(each) > 0.22]
    assert accented == list(range(0, 64, 4 * meter))
    assert [note_of(played[i]) for i in accented] == pytest.approx([81] * len(accented), abs=0.02)
