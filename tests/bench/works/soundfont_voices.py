"""Four presets of TimGM6mb that sustain, with 64 keys held on each."""

import numpy as np

from support import banks, sound
from support.cost import render_command

TITLE = "256 SF2 voices"
VOICES = 256
TARGET = 2
PRESETS = {16: "Organ 1", 40: "Violin", 61: "Brass", 71: "Clarinet"}
KEYS = range(30, 94)
VELOCITY = 90
ALL_SOUND_OFF = 120


def fluidsynth(world, seconds, name="song.mid"):
    """It renders for as long as any voice sounds, and then two seconds of silence."""
    messages = [message for channel, program in enumerate(PRESETS) for message in [
        (0, [0xc0 | channel, program]), *((0, [0x90 | channel, key, VELOCITY]) for key in KEYS),
        (seconds - 0.01, [0xb0 | channel, ALL_SOUND_OFF, 0])]]
    return ["fluidsynth", "-ni", "-q", "-R", 0, "-C", 0, "-r", sound.RATE, "-z", 64, "-O", "float", "-T", "wav",
            "-o", f"synth.polyphony={2 * VOICES}", "-F", "out.wav", banks.TIMGM, world.write(name, banks.midi_file(messages, seconds))]


def commands(world, seconds):
    told = world.run(*fluidsynth(world, 0.1, "short.mid"), "-v", timeout=20)
    started = (told.stdout + told.stderr).count("noteon")
    assert started == VOICES, f"these keys start {started} voices"
    players = [banks.sampleplay(str(banks.TIMGM), name, id=id, x=np.cos(id) / 2, y=np.sin(id) / 2, amp=0.05)
               for id, name in PRESETS.items()]
    notes = [line for id in PRESETS for key in KEYS for line in banks.note(0, key, VELOCITY, id=id)]
    return {"Tactus": render_command(world.patch(*players), seconds, "--events", world.write("notes.txt", "\n".join(notes))),
            "FluidSynth": fluidsynth(world, seconds)}


def check(stereo):
    """At the end it is as loud as at the start, and every key stands out from the quarter tone above it."""
    start, end = stereo[sound.RATE:7 * sound.RATE, 0], stereo[-7 * sound.RATE:-sound.RATE, 0]
    assert sound.rms(end) > 0.003 and abs(sound.db(sound.rms(end) / sound.rms(start))) < 3, (sound.rms(start), sound.rms(end))
    hz, levels = sound.spectrum(end)
    for key in KEYS:
        on, between = (sound.rms(levels[np.abs(hz / sound.note_hz(note) - 1) < 0.01]) for note in (key, key + 0.5))
        assert on > between, (key, on, between)
