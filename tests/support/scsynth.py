"""SuperCollider's server without its language: synth definitions, and scores for offline runs."""

import struct

from . import osc, sound

AUDIO = 2
MULTIPLY = 2


def _name(text):
    return bytes([len(text)]) + text.encode()


class SynthDef:
    """A unit's inputs are numbers, or the outputs of earlier units."""

    def __init__(self, name):
        self.name, self.constants, self.units = name, [], []

    def _input(self, value):
        if isinstance(value, tuple):
            return value
        if value not in self.constants:
            self.constants.append(value)
        return -1, self.constants.index(value)

    def unit(self, kind, *inputs, outputs=1, rate=AUDIO, special=0):
        self.units.append(_name(kind) + struct.pack(">biih", rate, len(inputs), outputs, special)
                          + b"".join(struct.pack(">ii", *self._input(each)) for each in inputs) + bytes([rate] * outputs))
        made = [(len(self.units) - 1, index) for index in range(outputs)]
        return made[0] if outputs == 1 else made

    def times(self, signal, factor):
        return self.unit("BinaryOpUGen", signal, factor, special=MULTIPLY)

    def out(self, bus, *signals):
        self.unit("Out", bus, *signals, outputs=0)

    def __bytes__(self):
        return (b"SCgf" + struct.pack(">ih", 2, 1) + _name(self.name)
                + struct.pack(f">i{len(self.constants)}fiii", len(self.constants), *self.constants, 0, 0, len(self.units))
                + b"".join(self.units) + struct.pack(">h", 0))


def command(world, synth, seconds, *first_messages):
    """Writes a score that plays one synth, and returns the command that renders it to out.wav."""
    definition = world.write(f"{synth.name}.scsyndef", bytes(synth))
    messages = [*first_messages, osc.message("/d_load", str(definition)), osc.message("/s_new", synth.name, 1000, 0, 0)]
    bundles = [*map(osc.bundle, messages), osc.bundle(osc.message("/c_set", 0, 0), time_tag=round(seconds * 2 ** 32))]
    score = world.write(f"{synth.name}.osc", b"".join(struct.pack(">i", len(each)) + each for each in bundles))
    return ["scsynth", "-V", -1, "-D", 0, "-i", 0, "-o", 2, "-z", 64, "-m", 65536, "-N", score, "_", "out.wav",
            sound.RATE, "WAV", "float"]
