"""Sampleplays, the banks that they play, and FluidSynth to compare them with."""

import struct
import textwrap
from pathlib import Path

import numpy as np
import pytest

from . import sound
from .patches import element, tangible
from .world import BUILD

SOUNDFONTS = Path("/usr/share/sounds/sf2")
TIMGM = SOUNDFONTS / "TimGM6mb.sf2"
FLUID_GM = SOUNDFONTS / "FluidR3_GM.sf2"
AVL_KITS = [SOUNDFONTS / "Black_Pearl_4_LV2.sf2", SOUNDFONTS / "Red_Zeppelin_4_LV2.sf2"]
GM_ROCK_KIT = Path("/usr/share/hydrogen/data/drumkits/GMRockKit/drumkit.xml")
ID = 48


def installed(path):
    if not path.exists():
        pytest.skip(f"{path} is not installed")
    return path


def sampleplay(filename, *instruments, id=ID, x=0.0, y=-0.6, **attributes):
    return tangible("Sampleplay", id, x, y, *[element("instrument", name=name) for name in instruments],
                    **{"subtype": "synth", "filename": filename, "amp": 1, "midifreq": 60} | attributes)


def note(start, key, velocity=127, seconds=None, id=ID):
    """The events of one note; without `seconds` it is never ended."""
    end = [] if seconds is None else [f"{start + seconds:.6f} /tactus/note {id} {key} 0"]
    return [f"{start:.6f} /tactus/note {id} {key} {velocity}"] + end


def cc(start, number, value, id=ID):
    return [f"{start:.6f} /tactus/cc {id} {number} {value}"]


def in_order(events):
    return sorted(events, key=lambda line: float(line.split()[0]))


def play(world, bank, events, seconds=1.0, instrument="", subtype="synth", amp=1, **options):
    """Frames by channels."""
    names = [instrument] if instrument else []
    return world.render([sampleplay(bank, *names, subtype=subtype, amp=amp)], seconds, in_order(events), **options)


def part(signal, start, end):
    return signal[round(start * sound.RATE):round(end * sound.RATE)]


def write_gig(world):
    """write_gig.cpp says what it holds."""
    world.run(installed(BUILD / "tests/write-gig"), "bank.gig")
    return world.folder / "bank.gig"


def write_kit(world):
    """A kit of sines of level 0.25: kick 100 Hz (200 Hz when hard), snare 300 and 500 Hz, tom1 700 Hz,
    crash 900 Hz, and hi-hats of 1100 and 1300 Hz that choke each other."""
    for hz in (100, 200, 300, 500, 700, 900, 1100, 1300):
        world.wav(f"kit/sounds/{hz}.wav", sound.sine(hz, 1.0))
    return world.write("kit/kit.yaml", """\
name: Sines
instruments:
- {key: kick, name: Kick, note: 36, samples: [sounds/100.wav, sounds/200.wav]}
- key: snare
  name: Snare
  note: 38
  layers:
  - {key: snare_top, name: Top, level: 0.8, samples: [sounds/300.wav]}
  - {key: snare_bottom, name: Bottom, level: 0.6, samples: [sounds/500.wav]}
- {key: tom1, name: Tom 1, note: 45, samples: [sounds/700.wav]}
- {key: crash, name: Big one, note: 20, group: cymbals, samples: [sounds/900.wav]}
- {key: closed, name: Closed, note: 42, choke: 1, samples: [sounds/1100.wav]}
- {key: open, name: Open, note: 46, choke: 1, samples: [sounds/1300.wav]}
""")


def write_preset(world, text):
    """A preset for that kit, in another folder; `text` starts on its third line."""
    write_kit(world)
    return world.write("presets/preset.yaml", "name: Mix\nkit: ../kit/kit.yaml\n" + textwrap.dedent(text).lstrip("\n"))


def write_layered_sfz(world):
    """Its include and its samples lie in other folders. Key 38 is 300 and 500 Hz."""
    write_kit(world)
    world.write("sfz/parts/snare.sfzh", "<region> key=38 sample=300.wav\n<region> key=38 sample=500.WAV\n")
    return world.write("sfz/kit.sfz", '<control> default_path=..\\kit\\sounds\\\n#include "parts/snare.sfzh"\n')


def presets_of(path):
    """The (bank, program, name) of each preset of a SoundFont, in order."""
    data = path.read_bytes()
    start = data.rindex(b"phdr") + 8
    size, = struct.unpack_from("<I", data, start - 4)
    records = [struct.unpack_from("<20sHH", data, at) for at in range(start, start + size - 38, 38)]
    return sorted((bank, program, name.split(b"\0")[0].decode("latin-1").strip()) for name, program, bank in records)


def midi_file(messages, seconds):
    """From (seconds, bytes) pairs; a tick is a millisecond."""
    def number(value):
        return (number(value >> 7)[:-1] + bytes([value >> 7 & 127 | 128]) if value > 127 else b"") + bytes([value & 127])

    track, now = b"", 0
    for when, message in [*sorted(messages, key=lambda each: each[0]), (seconds, b"\xff\x2f\0")]:
        track += number(round(when * 1000) - now) + bytes(message)
        now = round(when * 1000)
    return b"MThd" + struct.pack(">IHHH", 6, 0, 1, 500) + b"MTrk" + struct.pack(">I", len(track)) + track


def fluidsynth(world, bank, messages, seconds, *options):
    """A dry render. Frames by channels."""
    song = world.write("song.mid", midi_file(messages, seconds))
    world.run("fluidsynth", "-ni", "-q", "-R", "0", "-C", "0", "-r", sound.RATE, "-O", "float", "-T", "wav",
              *options, "-F", "fluid.wav", bank, song)
    return sound.read_wav(world.folder / "fluid.wav")


def shift_cents(signal, reference):
    """How far a sound lies above another, by the best fit of their spectra on a logarithmic axis."""
    def profile(samples):
        hz, levels = sound.spectrum(samples, padding=4)
        return np.interp(40 * 2 ** (np.arange(9600) / 1200), hz, levels)

    from scipy.signal import correlate
    return int(np.argmax(correlate(profile(signal), profile(reference), method="fft"))) - 9599
