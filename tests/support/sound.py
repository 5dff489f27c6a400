"""Measurements of sound. Signals are one-dimensional arrays unless a function says otherwise."""

import io
import warnings

import numpy as np

RATE = 48000


def read_wav(path):
    """Frames by channels."""
    from scipy.io import wavfile
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wavfile.WavFileWarning)
        samples = wavfile.read(path)[1]
    return samples.reshape(len(samples), -1).astype(np.float64)


def wav_bytes(samples, rate=RATE):
    from scipy.io import wavfile
    out = io.BytesIO()
    wavfile.write(out, rate, np.asarray(samples, dtype=np.float32))
    return out.getvalue()


def sine(hz, seconds, level=0.25, rate=RATE):
    return level * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)


def note_hz(note):
    return 440 * 2 ** ((note - 69) / 12)


def cents(hz, reference_hz):
    return 1200 * np.log2(hz / reference_hz)


def db(ratio):
    return 20 * np.log10(np.maximum(ratio, 1e-15))


def rms(signal):
    return float(np.sqrt(np.mean(np.square(signal))))


def peak(signal):
    return float(np.max(np.abs(signal)))


def _window(count):
    """Blackman-Harris: its side lobes are 92 dB down."""
    turn = 2 * np.pi * np.arange(count) / count
    return 0.35875 - 0.48829 * np.cos(turn) + 0.14128 * np.cos(2 * turn) - 0.01168 * np.cos(3 * turn)


def spectrum(signal, rate=RATE, padding=1):
    """Frequencies, and amplitudes on the scale on which a sine reads its own."""
    window = _window(len(signal))
    size = padding * len(signal)
    return np.fft.rfftfreq(size, 1 / rate), 2 * np.abs(np.fft.rfft(signal * window, size)) / window.sum()


def level_at(signal, hz, rate=RATE):
    """The amplitude of the component at one frequency."""
    window = _window(len(signal))
    return 2 * abs(np.sum(signal * window * np.exp(-2j * np.pi * hz / rate * np.arange(len(signal))))) / window.sum()


def pitch(signal, rate=RATE):
    """The frequency of the strongest component."""
    hz, levels = spectrum(signal, rate, padding=4)
    top = 1 + int(np.argmax(levels[1:-1]))
    before, at, after = np.log(levels[top - 1:top + 2] + 1e-30)
    return (top + 0.5 * (before - after) / (before - 2 * at + after)) * hz[1]


def onsets(signal, threshold=1e-4, gap=240):
    """The frames at which it first exceeds the threshold after `gap` frames below it."""
    loud = np.flatnonzero(np.abs(signal) > threshold)
    return loud[np.diff(loud, prepend=-gap - 1) > gap]


def clickiness(signal, above_hz=6000, rate=RATE):
    """The peak of what lies above a frequency. In low tones only a click puts anything there: a
    jump of size 1 reads about 0.4. The first and last 200 frames are not judged."""
    from scipy.signal import firwin
    taps = firwin(201, above_hz, pass_zero=False, window=("kaiser", 12), fs=rate)
    return peak(np.convolve(signal, taps, mode="valid"))
