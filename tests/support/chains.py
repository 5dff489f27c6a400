"""Chains of a saw, a resonant low-pass and a feedback delay, no two alike."""

from collections import namedtuple

import numpy as np

from . import sound
from .patches import hardlink, oscillator, tangible, tempo

BPM = 120
Q_KNOB = 0.4
Q = 2 ** (4.5 * Q_KNOB - 0.5)
FEEDBACK = 0.5
DELAYS = {0.3: 0.06, 0.45: 0.125, 0.55: 0.25, 0.65: 0.375}  # the knob, and its seconds

Chain = namedtuple("Chain", "note cutoff_note delay_knob hz cutoff_hz delay_seconds")


def chains(count):
    def chain(index):
        note, cutoff = 36 + 0.77 * (index % 64) + index // 64 / 16, 88 + index * 7 % 16
        knob = list(DELAYS)[index % len(DELAYS)]
        return Chain(note, cutoff, knob, sound.note_hz(note), sound.note_hz(cutoff), DELAYS[knob])

    return [chain(index) for index in range(count)]


def tangibles(count, hardlinks=True):
    """Each chain lies on a ray of its own. Its ids are 100 + 3 × its index, and the next two."""
    made = [tempo(BPM)]
    for index, chain in enumerate(chains(count)):
        id, angle = 100 + 3 * index, 2 * np.pi * index / count

        def placed(stage, to):
            radius = 0.9 - stage * min(0.1, 2 / count)
            return id + stage, radius * np.cos(angle), radius * np.sin(angle), *[hardlink(to)] * hardlinks

        made += [oscillator(*placed(0, id + 1), subtype="saw", midifreq=chain.note, amp=0.64 / count),
                 tangible("Filter", *placed(1, id + 2), subtype="lowpass", freq=chain.cutoff_note, q=Q_KNOB),
                 tangible("Delay", *placed(2, -1), subtype="feedback", delay=chain.delay_knob, fb=FEEDBACK)]
    return made


def lowpass(chain):
    """The same filter as a biquad: b0, b1, b2, a1, a2."""
    angle = 2 * np.pi * chain.cutoff_hz / sound.RATE
    alpha, rest = np.sin(angle) / (2 * Q), 1 - np.cos(angle)
    return np.array([rest / 2, rest, rest / 2, -2 * np.cos(angle), 1 - alpha]) / (1 + alpha)


def gain_at(chain, hz):
    """Of the filter and the delay together."""
    b0, b1, b2, a1, a2 = lowpass(chain)
    back = np.exp(-2j * np.pi * hz / sound.RATE)
    echoes = 1 - FEEDBACK * back ** round(chain.delay_seconds * sound.RATE)
    return abs((b0 + b1 * back + b2 * back ** 2) / (1 + a1 * back + a2 * back ** 2) / echoes)
