"""Every peer sums the chains in mono, and scales and copies the sum once."""

import numpy as np

from support import chains, scsynth, sound
from support.cost import render_command

TITLE = "64 chains of saw, low-pass and delay"
VOICES = 64
TARGET = 3
CHAINS = chains.chains(VOICES)
LEVEL = 0.01
MIX_BUS = 16


def decay_seconds(chain):
    return chain.delay_seconds * np.log(1e-3) / np.log(chains.FEEDBACK)


def supercollider(world, seconds):
    synth = scsynth.SynthDef("saws")
    for chain in CHAINS:
        dry = synth.unit("RLPF", synth.unit("Saw", chain.hz), chain.cutoff_hz, 1 / chains.Q)
        delay = chain.delay_seconds + 0.1 / sound.RATE  # CombN rounds down
        synth.out(MIX_BUS, synth.unit("MulAdd", synth.unit("CombN", dry, delay, delay, decay_seconds(chain)), chains.FEEDBACK, dry))
    mix = synth.times(synth.unit("In", MIX_BUS), LEVEL)
    synth.out(0, mix, mix)
    return scsynth.command(world, synth, seconds)


def pure_data(world, seconds):
    """Pd has no band-limited saw, so it plays the cheaper naive one, and the offset is taken from the sum."""
    boxes, wires = [], []

    def box(text, *sources, kind="obj"):
        boxes.append(f"#X {kind} 0 0 {text};\n")
        wires.extend(f"#X connect {source} 0 {len(boxes) - 1} 0;\n" for source in sources)
        return len(boxes) - 1

    ends = []
    for index, chain in enumerate(CHAINS):
        b0, b1, b2, a1, a2 = chains.lowpass(chain)
        dry = box(f"biquad~ {-a1} {-a2} {b0} {b1} {b2}", box(f"phasor~ {chain.hz}"))
        ms = 1000 * chain.delay_seconds
        ends.append(box("+~", dry))
        wires.append(f"#X connect {box(f'*~ {chains.FEEDBACK}', box(f'delread~ line{index} {ms}'))} 0 {ends[-1]} 1;\n")
        box(f"delwrite~ line{index} {ms}", ends[-1])
    start = box("loadbang")
    box("tabwrite~ mix", box(f"*~ {2 * LEVEL}", box(f"-~ {VOICES * 0.5 / (1 - chains.FEEDBACK)}", *ends)), start)
    box(f"table mix {seconds * sound.RATE}")
    box(r"\; pd dsp 1", start, kind="msg")
    end = box(f"delay {1000 * seconds}", start)
    box("soundfiler", box(f"write -bytes 4 -rate {sound.RATE} out.wav mix mix", end, kind="msg"))
    box(r"\; pd quit", box("delay 1", end), kind="msg")
    patch = world.write("saws.pd", "#N canvas 0 0 400 300 10;\n" + "".join(boxes + wires))
    return ["pd", "-nogui", "-noprefs", "-nosound", "-nomidi", "-nrt", "-batch", "-r", sound.RATE, patch]


def csound(world, seconds):
    notes = "".join(f"i 1 0 {seconds} {chain.hz} {chain.delay_seconds} {decay_seconds(chain)} "
                    f"{' '.join(map(str, chains.lowpass(chain)))}\n" for chain in CHAINS)
    orchestra = world.write("saws.orc", f"""
sr = {sound.RATE}
ksmps = 64
nchnls = 2
0dbfs = 1
gamix init 0
instr 1
  asaw vco2 {LEVEL}, p4
  adry biquad asaw, p7, p8, p9, 1, p10, p11
  aecho comb adry, p6, p5
  gamix += adry + aecho * {chains.FEEDBACK}
endin
instr 2
  outs gamix, gamix
  clear gamix
endin
""")
    return ["csound", "-d", "-m0", "-W", "-f", "--nopeaks", "-o", "out.wav", orchestra,
            world.write("saws.sco", f"{notes}i 2 0 {seconds}\n")]


def commands(world, seconds):
    return {"Tactus": render_command(world.patch(*chains.tangibles(VOICES)), seconds),
            "scsynth": supercollider(world, seconds), "Pd": pure_data(world, seconds), "Csound": csound(world, seconds)}


def check(stereo):
    """Each chain's fundamental has the level that its filter and delay give it, and the highs are gone."""
    end = stereo[-8 * sound.RATE:, 1]
    errors_db = sound.db(np.array([sound.level_at(end, chain.hz) / chains.gain_at(chain, chain.hz) for chain in CHAINS]) / LEVEL)
    assert np.ptp(errors_db) < 2 and abs(np.median(errors_db)) < 12, errors_db
    hz, levels = sound.spectrum(end)
    highs_db = sound.db(sound.rms(levels[hz > 10000]) / sound.rms(levels[(hz > 50) & (hz < 1000)]))
    assert -70 < highs_db < -55, highs_db
