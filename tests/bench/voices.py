"""CPU time of 256 held notes of a SoundFont, beside FluidSynth's."""

import resource
import statistics

from support import banks, sound
from support.world import World

VOICES = 256
SHORT, LONG = 2, 22
PRESETS = ["Organ 2", "Synth Bass 1"]


def cpu_seconds(work):
    def spent():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    assert sound.rms(work()[-4800:]) > 1e-4, "the voices have stopped"
    return spent() - before


def compare(world, program, name):
    notes = [(index // 32, 48 + index % 32) for index in range(VOICES)]
    messages = [(0, [0xc0 | channel, program]) for channel in range(8)]
    messages += [(0.001, [0x90 | channel, key, 60]) for channel, key in notes]
    events = [line for _, key in notes for line in banks.note(0, key, 60)]

    def theirs(seconds):
        ends = [(seconds, [0xb0 | channel, 120, 0]) for channel in range(8)]
        return banks.fluidsynth(world, banks.TIMGM, messages + ends, seconds, "-o", "synth.polyphony=512")[:(seconds - 1) * sound.RATE]

    def ours(seconds):
        return banks.play(world, banks.TIMGM, events, seconds, name, amp=0.02, block=64)

    def cost_ns(render):
        seconds = statistics.median(cpu_seconds(lambda: render(LONG)) - cpu_seconds(lambda: render(SHORT)) for _ in range(3))
        return 1e9 * seconds / (VOICES * (LONG - SHORT) * sound.RATE)

    tactus, fluidsynth = cost_ns(ours), cost_ns(theirs)
    print(f"{name}: Tactus {tactus:.2f} ns, FluidSynth {fluidsynth:.2f} ns for a frame of a note; {fluidsynth / tactus:.1f} times as fast")


def main():
    with World() as world:
        for _, program, name in banks.presets_of(banks.TIMGM):
            if name in PRESETS:
                compare(world, program, name)
