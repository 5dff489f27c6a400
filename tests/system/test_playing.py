"""The table as real processes, heard through a private PipeWire daemon."""

import numpy as np
import pytest

from support import sound
from support.guard import CallbackGuard
from support.patches import loop, oscillator, sequencer, tangible, tempo
from support.pipewire import SINK, Daemon
from support.table import Table
from support.world import DEMO, shared_file, wait_for

BEAT_FRAMES = 22500  # at 128 BPM
LOOPDEMO_SAMPLES = {"pl_padloop1.wav": (8, 3000), "pl_subendbreak1.wav": (4, 5000),
                    "pl_subendbreak2.wav": (4, 7000), "pl_Kick54.wav": (4, 9000)}


def ticks(beats, hz, frames_per_beat=20000):
    """A loop with a short burst on each beat, at a tempo that is not the table's."""
    one = np.zeros(frames_per_beat)
    one[:480] = sound.sine(hz, 0.01, 0.2) * np.hanning(480)
    return np.tile(one, beats)


def band(signal, hz, width=600):
    from scipy.signal import fftconvolve, firwin
    return fftconvolve(signal, firwin(801, [hz - width, hz + width], pass_zero=False, fs=48000), mode="same")


def test_a_patch_sounds_at_its_pitch_and_follows_edits(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(oscillator()))
    heard = ear.wait_for(lambda left: sound.peak(left[:200]) > 0.24, "the tone")
    assert sound.cents(sound.pitch(heard), 440) == pytest.approx(0, abs=1)
    table.send("/tactus/set", 47, "midifreq", 57)
    ear.wait_for(lambda left: abs(sound.cents(sound.pitch(left), 220)) < 1, "the new pitch")
    table.stop()
    ear.wait_for(lambda left: sound.peak(left) == 0, "silence")
    assert ear.clickiness(0) < 1e-4
    assert world.segments() == []


def test_the_node_has_its_ports_and_status_describes_it(world):
    daemon = Daemon(world, quantum=512, rate=44100)
    table = Table(world, world.patch())
    ports = world.run("pw-link", "-io").stdout.split()
    assert sorted(port for port in ports if port.startswith("tactus")) == [
        "tactus:in_1", "tactus:in_2", "tactus:midi_in", "tactus:out_1", "tactus:out_2"]
    assert f"{SINK}:playback_FR\n  |<- tactus:out_2" in daemon.links()
    audio = table.status()["audio"]
    assert (audio["rate"], audio["quantum"], audio["sink"]) == (44100, 512, SINK)
    wait_for(lambda: table.status()["audio"]["beat"] > audio["beat"] + 0.5, "the beat to advance")


def test_a_note_sent_from_the_command_line_sounds_and_ends(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(oscillator()))
    table.send("/tactus/note", 47, 81, 127)
    ear.wait_for(lambda left: sound.level_at(left, 880) > 0.24 and sound.level_at(left, 440) < 1e-3, "the note alone")
    table.send("/tactus/note", 47, 81, 0)
    ear.wait_for(lambda left: sound.peak(left) == 0, "silence")


def test_loopdemo_loads_whole_names_its_missing_samples_and_plays_through_the_delay(world):
    ear = Daemon(world).listen()
    table = Table(world, shared_file("Loopdemo.rtp"))
    scene = wait_for(lambda: (now := table.scene())["warnings"] and now, "the loader's warnings")
    assert (scene["name"], scene["authors"], len(scene["tangibles"])) == ("Loopdemo", ["Reactable"], 23)
    assert {(each["from"], each["to"], each["kind"], each["hard"]) for each in scene["connections"]} == {
        (6, 47, "control", False), (47, 10, "audio", False), (10, -1, "audio", True),
        (24, -1, "audio", False), (34, -1, "audio", False), (39, -1, "audio", False)}
    for name in LOOPDEMO_SAMPLES:
        assert sum(name in warning for warning in scene["warnings"]) == 1
        assert name in table.log()
    assert scene == world.inspect(shared_file("Loopdemo.rtp"))

    left, right = ear.next_calm(4 * 48000)[1].T
    assert sound.cents(sound.pitch(left + right), sound.note_hz(66)) == pytest.approx(0, abs=30)
    # A ping-pong delay of 3/16 at half feedback. The dry notes are in the middle; the left echoes
    # the right, and the right echoes that echo.
    lag, level = BEAT_FRAMES * 3 // 4, sound.rms(left - right)
    assert level > 0.005
    assert sound.rms((left - right)[2 * lag:] - 0.5 * right[lag:-lag] + 0.25 * right[:-2 * lag]) < level / 100


def test_loopdemo_plays_its_loops_in_time(world):
    patch = world.write("Loopdemo.rtp", shared_file("Loopdemo.rtp").read_bytes())
    for name, (beats, hz) in LOOPDEMO_SAMPLES.items():
        world.wav(f"Demoloops/{name}", ticks(beats, hz))
    ear = Daemon(world).listen()
    table = Table(world, patch)
    table.send("/tactus/dock", 47)
    ear.wait_for(lambda left: sound.peak(band(left, 8000)) > 0.05, "the loops", seconds=0.5)
    left = ear.next_calm(4 * 48000)[1][:, 0]
    peaks = []
    for hz in (3000, 5000, 9000):
        heard = band(left, hz * 20000 / BEAT_FRAMES)[1000:-1000]
        starts = sound.onsets(heard, sound.peak(heard) / 2, gap=5000)[1:]
        assert len(starts) >= 7 and set(np.diff(starts)) <= {BEAT_FRAMES - 1, BEAT_FRAMES, BEAT_FRAMES + 1}
        peaks.append(starts[0] % BEAT_FRAMES)
    assert max(peaks) - min(peaks) < 48 or max(peaks) - min(peaks) > BEAT_FRAMES - 48


def test_the_callback_only_computes_during_edits_and_loads(world):
    Daemon(world, quantum=256)
    guard = CallbackGuard(world)
    world.wav("a.wav", np.stack([sound.sine(200, 3), sound.sine(300, 3)], axis=1))
    busy = world.patch(oscillator(subtype="saw"), tangible("Filter", 8, 0, -0.4), tangible("Delay", 10, 0, -0.2, delay=0.2),
                       loop(24, 0.3, -0.6, ("a.wav", 4), ("a.wav", 0)), sequencer(6, 0, -0.8, [1] * 16), tempo(120))
    table = Table(world, busy, env=guard.env)
    guard.wait_cycles(20)
    before = guard.counts()
    for patch in (DEMO, busy, DEMO, busy):
        world.tactus("load", patch)
        guard.wait_cycles(20)
    for type in ("Oscillator", "Sampleplay", "Loop", "Input", "Filter", "Delay", "Modulator", "WaveShaper",
                 "Sequencer", "LFO", "Accelerometer", "Tonalizer", "Volume"):
        table.send("/tactus/add", 100, type)
        table.send("/tactus/place", 100, 0.14, -0.3, 0)
        table.send("/tactus/turn", 100, 100)
        guard.wait_cycles(8)
        table.send("/tactus/delete", 100)
    for edit in ["set 10 delay 1", "set 10 subtype pingpong", "set 10 subtype reverb", "set 24 sample 1", "set 2 tempo 90",
                 "note 47 60 100", "mute 47 1", "link 24 10 1", "place 8 0 -0.05 0", "dock 24", "set 47 subtype noise"]:
        table.send(*f"/tactus/{edit}".split())
        guard.wait_cycles(8)
    after = guard.counts()
    assert table.service("audio")["restarts"] == 0
    assert {key: after[key] for key in ("allocations", "locks", "calls")} == {"allocations": 0, "locks": 0, "calls": 0}
    assert after["sleeps"] == before["sleeps"] and after["page_faults"] == before["page_faults"]


def test_the_guard_sees_a_callback_that_misbehaves(world):
    Daemon(world)
    guard = CallbackGuard(world)
    Table(world, world.patch(), env=guard.env | {"CALLBACK_GUARD_MISBEHAVE": "1"})
    guard.wait_cycles(5)
    assert all(count >= 4 for count in guard.counts().values())
