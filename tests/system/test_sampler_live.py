"""The sampler on a running table: MIDI, loading, the mixer's changes and crashing plugins."""

import signal
import subprocess

import numpy as np
from pytest import approx

from support import banks, sound
from support.banks import ID, installed, sampleplay, write_preset
from support.guard import CallbackGuard
from support.patches import oscillator
from support.pipewire import Daemon
from support.table import Table
from support.world import BUILD, wait_for

SINE = "<region> sample=*sine volume=-12"


class Pads:
    def __init__(self, world, daemon):
        self.process = world.start(BUILD / "tests/pads", stdin=subprocess.PIPE)
        wait_for(lambda: "pads:out" in daemon.links(), "the table to link the pads")

    def send(self, *messages):
        """Each is "FRAME HEXBYTE..."; all go out in one cycle."""
        self.process.stdin.write(("\n".join(messages) + "\n\n").encode())
        self.process.stdin.flush()


def hear_only(ear, levels, *silent):
    """Waits for these levels at these frequencies, and for none at the others."""
    wanted = levels | dict.fromkeys(silent, 0)
    ear.wait_for(lambda left: all(abs(sound.level_at(left, hz) - level) < 0.005 for hz, level in wanted.items()), wanted, 0.15)


def wait_for_bank(table, ear, id=ID, key=36):
    def sounds():
        table.send("/tactus/note", id, key, 127)
        heard = sound.peak(ear.next(0.1)) > 0.01
        table.send("/tactus/cc", id, 120, 0)
        return heard

    wait_for(sounds, "the bank")
    ear.wait_for(lambda left: sound.peak(left) == 0, "silence", 0.05)


def test_midi_plays_at_exact_frames_and_each_channel_finds_its_tangible(world):
    world.wav("tick.wav", np.hanning(65)[32:] * 0.5)
    drums = sampleplay(world.write("tick.sfz", "<region> sample=tick.wav key=36 loop_mode=one_shot"), subtype="drum")
    daemon = Daemon(world)
    ear = daemon.listen()
    guard = CallbackGuard(world)
    table = Table(world, world.patch(drums, sampleplay(world.write("sine.sfz", SINE), id=49, x=0.5)), env=guard.env)
    pads = Pads(world, daemon)
    wait_for_bank(table, ear)
    wait_for_bank(table, ear, 49)

    def ticks():
        start = ear.now()
        pads.send("37 99 24 7f", "500 f8", "901 99 24 7f 24 00")
        found = start + sound.onsets(ear.between(start, start + 12000)[:, 0], 0.1)
        return list(found) if len(found) == 2 else None

    first, second = wait_for(ticks, "two ticks")
    assert second - first == 901 - 37
    assert (int(ear.pieces(first, first + 1)["position"][0]) + first % 32 - 32) % 1024 == 37
    pads.send("0 90 45 7f", "1 b0 40 7f", "2 80 45 00")
    hear_only(ear, {440: 0.251})
    pads.send("0 e0 7f 7f")
    hear_only(ear, {sound.note_hz(71): 0.251}, 440)
    pads.send("0 b0 40 00")
    hear_only(ear, {}, sound.note_hz(71))
    counts = guard.counts()
    assert counts.pop("cycles") > 0 and not any(counts.values()), counts


def test_settings_choose_a_channels_tangible_and_the_sources(world):
    high = world.write("high.sfz", SINE + " transpose=12 lochan=3 hichan=3 <region> key=36 sample=*sine")
    daemon = Daemon(world)
    ear = daemon.listen()
    table = Table(world, world.patch(sampleplay(world.write("sine.sfz", SINE)), sampleplay(high, id=49, x=0.5)),
                  config="midi:\n  sources: [PADS]\n  channels: {3: 49, 4: 49}\n")
    pads = Pads(world, daemon)
    wait_for_bank(table, ear, 49)
    pads.send("0 92 45 7f", "0 93 39 7f")
    hear_only(ear, {880: 0.251}, 440, 220)
    table.stop()
    Table(world, config="midi:\n  sources: [another]\n")
    assert "pads:out" not in daemon.links()


def test_loading_a_large_bank_or_a_damaged_one_never_breaks_the_sound(world):
    world.write("cut.sf2", installed(banks.FLUID_GM).open("rb").read(1 << 20))
    daemon = Daemon(world)
    ear = daemon.listen()
    table = Table(world, world.patch(oscillator(x=-0.5), sampleplay("")))
    ear.wait_for(lambda left: sound.peak(left[:200]) > 0.24, "the tone")
    start, segments = ear.now(), len(world.segments())
    table.send("/tactus/set", ID, "filename", banks.FLUID_GM)
    wait_for(lambda: len(world.segments()) > segments + 20, "the piano's samples")
    table.send("/tactus/set", ID, "filename", "cut.sf2")
    wait_for(lambda: any("cut short" in each for each in table.scene()["warnings"]), "the error")
    table.send("/tactus/set", ID, "filename", banks.FLUID_GM)
    wait_for(lambda: not table.scene()["warnings"], "the bank again")
    ear.next(0.5)
    for tone in ear.calm_stretches(start):
        assert sound.peak(tone[2:] - 2 * np.cos(2 * np.pi * 440 / 48000) * tone[1:-1] + tone[:-2]) < 1e-4
    table.send("/tactus/set", 47, "amp", 0)
    ear.wait_for(lambda left: sound.peak(left) == 0, "silence")
    wait_for_bank(table, ear, key=60)
    assert all(each["restarts"] == 0 for each in table.status()["services"])


def test_banks_that_share_a_sample_share_its_memory(world):
    world.wav("long.wav", sound.sine(100, 20))
    files = [world.write(f"{name}/{name}.sfz", f"<region> sample=../long.wav {more}") for name, more in [("a", ""), ("b", "pan=9")]]
    ear = Daemon(world).listen()
    table = Table(world, world.patch(sampleplay(files[0]), sampleplay(files[1], id=49, x=0.5)))
    wait_for_bank(table, ear)
    wait_for_bank(table, ear, 49)
    assert len([each for each in world.segments() if "asset" in each.name and each.stat().st_size > 3e6]) == 1


PRESET = """
    channels:  # by ear
    - key: 1  # the only one
      fxs: [{type: reverb, wet: 0.5}]
      instruments:
      - key: snare
        level: 0.5
    """


def test_mixer_changes_outlast_restarts_and_are_saved_to_the_preset(world):
    preset = write_preset(world, PRESET)
    ear = Daemon(world).listen()
    table = Table(world, world.patch(sampleplay(preset, subtype="drum")))
    wait_for_bank(table, ear, key=38)
    segments = world.segments()
    for name, value in [("snare.snare_top.level", 0.4), ("snare.level", 1), ("snare.pitch", -12), ("channel.1.fx.0.mix", 0),
                        ("output.1.level", 0.5)]:
        table.send("/tactus/set", ID, f"mix.{name}", value)
    assert "is not in a mixer" in table.send("/tactus/set", ID, "mix.snare.tone", 1, status=1).stderr
    assert world.segments() == segments
    table.signal("scene", signal.SIGKILL)
    table.signal("audio", signal.SIGKILL)
    wait_for_bank(table, ear, key=38)
    table.send("/tactus/note", ID, 38, 127)
    hear_only(ear, {150: 0.05, 250: 0.075})

    def levels(patch):
        heard = banks.part(world.render(patch, 0.5, banks.note(0, 38))[:, 0], 0.2, 0.5)
        return [sound.level_at(heard, hz) for hz in (150, 250)]

    world.tactus("save", "all.rtz")
    world.tactus("kit", "save", ID)
    assert levels([sampleplay(preset)]) == approx([0.05, 0.075], abs=1e-4)
    assert all(words in preset.read_text() for words in ("# by ear", "# the only one", "wet: 0}", "level: 1\n"))
    table.stop()
    for folder in ("kit", "presets"):
        (world.folder / folder).rename(world.folder / f".{folder}")
    assert levels(world.folder / "all.rtz") == approx([0.05, 0.075], abs=1e-4)


def test_a_plugin_that_keeps_crashing_audio_is_bypassed_and_reported(world):
    preset = write_preset(world, """
        channels:
        - {key: 1, instruments: [{key: tom1}], fxs: [{type: ladspa, plugin: trial_gain}, {type: ladspa, plugin: trial_crash}]}""")
    ear = Daemon(world).listen()
    table = Table(world, world.patch(sampleplay(preset)), env={"LADSPA_PATH": str(BUILD / "tests")})

    def problem():
        table.send("/tactus/note", ID, 45, 127, status=None)
        return table.status().get("audio", {}).get("problem")

    assert '"trial_crash" is bypassed: it keeps crashing' in wait_for(problem, "the report", interval=0.1)
    table.wait_running("audio")
    wait_for_bank(table, ear, key=45)
    table.send("/tactus/note", ID, 45, 127)
    hear_only(ear, {700: 0.125})
    assert table.service("audio")["restarts"] == 2
