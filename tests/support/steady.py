"""A steady tone and a one-beat loop: a sound in which any break, and any slip of the beat, shows."""

import numpy as np

from . import sound
from .patches import loop, oscillator, tempo
from .world import wait_for

BPM = 120
BEAT_FRAMES = 24000
TONE_HZ = 440
LOOP_HZ = 2 * 311  # whole cycles in a beat
CLICK = 1e-4
SMOOTHING_FRAMES = 2401


def steady_tangibles(world):
    """The loop swells once a beat, so its envelope's phase is the beat's."""
    swell = 1 - np.cos(2 * np.pi * np.arange(BEAT_FRAMES) / BEAT_FRAMES)
    world.wav("swell.wav", sound.sine(LOOP_HZ, 60 / BPM, 0.1) * swell)
    return [oscillator(), loop(24, 0.6, 0, ("swell.wav", 1)), tempo(BPM)]


def steady_patch(world, *more):
    return world.patch(*steady_tangibles(world), *more)


def is_steady(left, rate=48000):
    return abs(sound.level_at(left, TONE_HZ, rate) - 0.25) < 0.002 and sound.level_at(left, LOOP_HZ, rate) > 0.02


def beat_offset_frames(ear):
    """Where the loop's beat falls on the sound card's clock, from the next beat that is heard."""
    start, heard = ear.next_calm(BEAT_FRAMES + SMOOTHING_FRAMES - 1)
    # The swell is read from the loop's magnitude, so a follower's slight change of pitch does not matter.
    from scipy.signal import fftconvolve, windows
    shifted = heard[:, 0] * np.exp(-2j * np.pi * LOOP_HZ / 48000 * np.arange(len(heard)))
    swell = np.abs(fftconvolve(shifted, windows.blackmanharris(SMOOTHING_FRAMES), mode="valid"))
    turn = np.angle(-np.fft.rfft(swell)[1]) / (2 * np.pi)
    return (int(ear.pieces(start, start + 1)["position"][0]) + SMOOTHING_FRAMES // 2 - turn * BEAT_FRAMES) % BEAT_FRAMES


def grid_shift_frames(ear, disturb):
    """How far `disturb` moves the beat. A stall of the machine moves it too, so then it is tried again."""
    def calm_trial():
        start, before = ear.now(), beat_offset_frames(ear)
        disturb()
        ear.wait_for(is_steady, "the sound to return", seconds=0.5)
        after = beat_offset_frames(ear)
        return (frames_apart(before, after) < 1 or not ear.stalled(ear.pieces(start)).any()) and [frames_apart(before, after)]

    return wait_for(calm_trial, "a trial without a stall", timeout=120, interval=0)[0]


def frames_apart(a, b):
    return abs((a - b + BEAT_FRAMES / 2) % BEAT_FRAMES - BEAT_FRAMES / 2)
