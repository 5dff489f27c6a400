"""Each voice is struck anew before it has died. A voice of Tactus has twelve modes, and scsynth's has six.
They are a Klank, which takes half the time of six Ringz."""

import numpy as np

from support import coins, scsynth, sound
from support.cost import render_command

TITLE = "256 ringing voices of 6 modes"
VOICES = 256
TARGET = 4
PERIOD_SECONDS = 1.6
HZ = 2349.3
RATIOS = [1, 1.729, 2.328, 3.906, 4.11, 6.3]
RING_SECONDS = 1.1


def place(voice):
    return voice * 0.618034 % 1


def supercollider(world, seconds):
    synth = scsynth.SynthDef("modes")
    for voice in range(VOICES):
        strike = synth.unit("Impulse", 1 / PERIOD_SECONDS, 1 - (voice + 0.5) / VOICES)
        modes = [(HZ * (0.96 + 0.08 * place(voice)) * ratio, RING_SECONDS / ratio ** 0.5) for ratio in RATIOS]
        ring = synth.unit("Klank", strike, 1, 0, 1, *(each for hz, decay in modes for each in (hz, 1, decay)))
        synth.out(0, *synth.unit("Pan2", ring, 2 * place(voice) - 1, 0.01, outputs=2))
    return scsynth.command(world, synth, seconds)


def commands(world, seconds):
    hits = [coins.hit(index * PERIOD_SECONDS / VOICES, index % VOICES, round(place(index % VOICES), 4), 0, 0.4)
            for index in range(round(seconds / PERIOD_SECONDS * VOICES))]
    return {"Tactus": render_command(world.patch(), seconds, "--events", world.write("hits.txt", "\n".join(hits))),
            "scsynth": supercollider(world, seconds)}


def check(stereo):
    """Each mode stands out from the gap below the first overtone, in every second after the first two."""
    for second in stereo[2 * sound.RATE:len(stereo) // sound.RATE * sound.RATE, 1].reshape(-1, sound.RATE):
        hz, levels = sound.spectrum(second)
        gap, *modes = (sound.rms(levels[np.abs(hz / (HZ * ratio) - 1) < 0.04]) for ratio in [1.35, *RATIOS])
        assert min(modes) > max(2 * gap, 1e-5), (gap, modes)
