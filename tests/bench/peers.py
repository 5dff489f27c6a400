"""CPU time for the same work beside scsynth, Pd, Csound and FluidSynth."""

import numpy as np

from support import sound
from support.cost import cpu_seconds
from support.world import World

from .works import fast_loops, loops, modes, saws, soundfont_voices

SECONDS = 30
ROUNDS = 3


def checked_seconds(world, work, name, command):
    out = world.folder / "out.wav"
    seconds = cpu_seconds(world, command)
    stereo = sound.read_wav(out)
    out.unlink()
    assert stereo.shape[1] == 2 and 0 <= len(stereo) / sound.RATE - SECONDS < 2.1, f"{name}: {stereo.shape}"
    try:
        work.check(stereo[:SECONDS * sound.RATE])
    except AssertionError as error:
        raise SystemExit(f"{name} did not make the sound of {work.TITLE}: {error}") from error
    return seconds


def compare(work):
    with World() as world:
        commands = work.commands(world, SECONDS)
        rounds = [[checked_seconds(world, work, *each) for each in commands.items()] for _ in range(ROUNDS)]
    medians = np.median(rounds, axis=0)
    print(f"{work.TITLE}: {min(medians[1:]) / medians[0]:.1f} times as fast as the fastest peer"
          + (f" (target {work.TARGET})" if work.TARGET else ""))
    for name, seconds in zip(commands, medians):
        print(f"  {name:14} {1000 * seconds:6.0f} ms {1e9 * seconds / (SECONDS * sound.RATE * work.VOICES):6.2f} ns "
              f"for each frame of a voice", flush=True)


def main():
    print(f"{SECONDS} s of sound at 48 kHz and block 64; whole processes on one core; medians of {ROUNDS} rounds")
    for work in (saws, modes, loops, fast_loops, soundfont_voices):
        compare(work)
