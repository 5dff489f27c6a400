"""Small arrangements of tangibles, and measurements, for the tests of the modules.

Everything lies on one ray from the centre: a controller, a generator, an effect."""

import numpy as np

from . import sound
from .patches import element, hardlink, oscillator, tangible, tempo
from .sound import RATE

SOURCE, EFFECT, CONTROLLER = 47, 10, 6
BEAT = 24000  # frames, at 120 BPM
STEP = BEAT // 4
TEMPO = tempo(120)


def tone(note=69, *children, **attributes):
    return oscillator(SOURCE, 0, -0.6, *children, midifreq=note, **attributes)


def sample(world, samples, rate=RATE, beats=0, *children, **attributes):
    """A Loop that plays these samples, by default at their own speed."""
    world.wav("source.wav", samples, rate)
    slot = element("loop", filename="source.wav", beats=beats, order=0)
    return tangible("Loop", SOURCE, 0, -0.6, slot, *children, **attributes)


def impulse(world, at=2400, level=0.5):
    samples = np.zeros(8 * RATE)
    samples[at] = level
    return sample(world, samples)


def noise(seconds, level=0.1, seed=1):
    return level * np.random.default_rng(seed).uniform(-1, 1, round(seconds * RATE))


def effect(type, subtype, *children, **attributes):
    return tangible(type, EFFECT, 0, -0.3, *children, subtype=subtype, **attributes)


def controller(type, target, *children, **attributes):
    return tangible(type, CONTROLLER, 0, -0.9, *children, hardlink(target), **attributes)


def pattern(*steps, on=1):
    return [on if step in steps else 0 for step in range(16)]


def sequence(target, steps=(), subtype="sequencer", duration=0.5, offset=0, **fields):
    """A Sequencer of sixteenth notes, with the listed steps on."""
    return controller("Sequencer", target, element("sequence", **{"speed": 1, "steps": pattern(*steps)} | fields),
                      subtype=subtype, duration=duration, offset=offset)


def tonalizer(*scales, **attributes):
    """Each scale is (key, degrees)."""
    tones = [element("tone", key=key, scale=[int(d in degrees) for d in range(12)]) for key, degrees in scales]
    return tangible("Tonalizer", 0, 0.7, 0.5, *tones, **attributes)


def volume(**attributes):
    return tangible("Volume", 1, 2.4, 0.9, **{"docked": 1} | attributes)


def left(world, tangibles, seconds=1.0, events=None, **options):
    return world.render(tangibles, seconds, events, **options)[:, 0]


def span(signal, start, end, rate=RATE):
    return signal[round(start * rate):round(end * rate)]


def note_of(signal, rate=RATE):
    return 69 + sound.cents(sound.pitch(signal, rate), 440) / 100


def amplitude(signal):
    """The level of a single tone at every frame."""
    from scipy.signal import hilbert
    return np.abs(hilbert(signal))


def stray_db(signal, hz, rate=RATE, below_hz=10000):
    """The strongest component that is no harmonic of `hz`, against the fundamental."""
    frequencies, levels = sound.spectrum(signal, rate)
    distance = np.abs(frequencies - np.round(frequencies / hz) * hz)
    stray = (distance > 6 * frequencies[1]) & (frequencies < below_hz)
    return sound.db(levels[stray].max() / sound.level_at(signal, hz, rate))


def response(world, *tangibles, rate=RATE):
    """The gain in dB of a chain at a frequency, as a function."""
    click = np.zeros(2 * rate)
    click[rate // 10] = 0.1
    heard = left(world, [sample(world, click, rate), *tangibles], 1, rate=rate)
    return lambda hz: sound.db(abs(np.sum(heard * np.exp(-2j * np.pi * hz / rate * np.arange(rate)))) / 0.1)
