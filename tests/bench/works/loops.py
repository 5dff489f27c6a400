"""Each loop is a file of its own: four beats at 44.1 kHz, recorded at 112 to 143 BPM and played at 128."""

import numpy as np
from scipy.io import wavfile

from support import osc, scsynth, sound
from support.cost import render_command
from support.patches import loop, tempo

TITLE = "64 tempo-synced stereo loops"
VOICES = 64
TARGET = 2
BPM = 128
BEATS = 4
FILE_RATE = 44100
LOOP_SECONDS = BEATS * 60 / BPM
LEVEL = 0.02


def cycles(voice, channel):
    """How many fit in the loop: each channel of each file is a tone of its own."""
    return 400 + 40 * voice + 20 * channel


def commands(world, seconds, slowest_bpm=112):
    synth, reads, tangibles = scsynth.SynthDef("loops"), [], [tempo(BPM)]
    for voice in range(VOICES):
        frames = round(BEATS * 60 / (slowest_bpm + voice / 2) * FILE_RATE)
        tones = np.sin(2 * np.pi * np.outer(np.arange(frames) / frames, [cycles(voice, 0), cycles(voice, 1)]))
        path = world.folder / f"loop{voice}.wav"
        wavfile.write(path, FILE_RATE, np.round(tones * 16384).astype(np.int16))
        tangibles.append(loop(100 + voice, 0.8 * np.cos(voice), 0.8 * np.sin(voice), (path.name, BEATS), amp=LEVEL))
        reads.append(osc.message("/b_allocRead", voice, str(path)))
        played = synth.unit("PlayBuf", voice, frames / LOOP_SECONDS / sound.RATE, 1, 0, 1, 0, outputs=2)
        synth.out(0, *(synth.times(each, LEVEL) for each in played))
    return {"Tactus": render_command(world.patch(*tangibles), seconds),
            "scsynth": scsynth.command(world, synth, seconds, *reads)}


def check(stereo):
    """Every tone is there at its level, and at the pitch that puts its loop in time."""
    for voice, channel in np.ndindex(VOICES, 2):
        level = sound.level_at(stereo[-2 * sound.RATE:, channel], cycles(voice, channel) / LOOP_SECONDS)
        assert abs(sound.db(level / (LEVEL / 2))) < 0.5, (voice, channel, level)
