"""How well Tactus and FluidSynth agree on the presets of a SoundFont.

A case is one preset, key and velocity: a note of a second and half a second of its release, dry.
Its level agrees if every 50 ms that FluidSynth plays within 40 dB of the note's loudest is within
3 dB, after one gain for the whole bank. Its pitch agrees if the two spectra fit best within 5 cents
of each other; that is asked of every case, also of noises."""

from collections import namedtuple

import numpy as np

from . import banks, sound

KEYS = (48, 60, 72)
DRUM_KEYS = (36, 42, 49)
VELOCITIES = (50, 110)
HELD, JUDGED, APART = 1.0, 1.5, 2.0
WINDOW = 2400
DRUM_BANK = 128

Case = namedtuple("Case", "name key velocity levels_db cents")


def levels_db(stereo):
    return 10 * np.log10(np.mean(np.square(stereo).reshape(-1, 2 * WINDOW), axis=1) + 1e-30)


def compare(name, key, velocity, ours, theirs):
    reference = levels_db(theirs)
    judged = reference > max(reference.max() - 40, -110)
    if not judged.any():
        return Case(name, key, velocity, np.array([] if sound.peak(ours) < 1e-4 else [np.inf]), 0)
    cents = banks.shift_cents(*(banks.part(each.sum(axis=1), 0, HELD) for each in (ours, theirs)))
    return Case(name, key, velocity, (levels_db(ours) - reference)[judged], cents)


def cases_of(world, path, bank, program, name):
    drums = bank == DRUM_BANK
    channel = 9 if drums else 0
    notes = [(key, velocity) for key in (DRUM_KEYS if drums else KEYS) for velocity in VELOCITIES]
    messages = [(0, [0xb0 | channel, 0, 0 if drums else bank]), (0, [0xc0 | channel, program])]
    events = []
    for index, (key, velocity) in enumerate(notes):
        start = 0.1 + index * APART
        messages += [(start, [0x90 | channel, key, velocity]), (start + HELD, [0x80 | channel, key, 0]),
                     (start + JUDGED + 0.1, [0xb0 | channel, 120, 0])]
        events += banks.note(start, key, velocity, HELD) + banks.cc(start + JUDGED + 0.1, 120, 0)
    seconds = len(notes) * APART
    theirs = banks.fluidsynth(world, path, messages, seconds)
    ours = banks.play(world, path, events, seconds, name, amp=0.25)
    for index, (key, velocity) in enumerate(notes):
        start = 0.1 + index * APART
        # FluidSynth starts a note with one of its next blocks of 64 frames.
        late = np.argmax(np.abs(banks.part(theirs, start, start + 0.01)).sum(axis=1) > 0) // 64 * 64
        yield compare(name, key, velocity, banks.part(ours, start, start + JUDGED),
                      banks.part(theirs[late:], start, start + JUDGED))


def measure(world, path, every=1):
    """Returns the number of cases, and a line for each that misses."""
    cases = [case for preset in banks.presets_of(path)[::every] for case in cases_of(world, path, *preset)]
    gain_db = np.median(np.concatenate([case.levels_db for case in cases]))
    worst = [np.max(np.abs(case.levels_db - gain_db), initial=0) for case in cases]
    return len(cases), [f"{case.name}, key {case.key}, velocity {case.velocity}: {error:.1f} dB, {case.cents} cents"
                        for case, error in zip(cases, worst) if error > 3 or abs(case.cents) > 5]
