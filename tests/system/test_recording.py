"""Takes of a running table: what they hold, that they replay, and that they survive."""

import os
import resource
import signal
import subprocess

import numpy as np
import pytest

from support import flp, osc, sound
from support.patches import envelope, loop, oscillator, sequencer, tangible, tempo
from support.pipewire import Daemon
from support.screen import Screen
from support.table import Table
from support.world import BUILD, wait_for

FAST = tempo(240)  # a take waits for the bar line


def groove(world, name="samples/set.rtp"):
    world.wav("samples/tick.wav", np.concatenate([np.zeros(6000), sound.sine(1500, 0.01, 0.3), np.zeros(5520)]))
    return world.patch(FAST, oscillator(47, 0, -0.6, envelope(attack=1, release=5), midifreq=57),
                       sequencer(6, 0, -0.8, [1, 0, 0, 0] * 4, duration=0.7), oscillator(48, 0.7, 0, docked=1),
                       tangible("Delay", 10, -0.5, 0, delay=0.6, fb=0.4, docked=1), loop(24, 0, 0.7, ("tick.wav", 1)),
                       name=name)


class Take:
    def __init__(self, table, name="take"):
        self.table, self.world, self.folder = table, table.world, table.world.folder / name
        self.world.tactus("record", "start", name)

    def status(self):
        return self.table.status().get("recorder", {})

    def go_on(self, seconds=0.15):
        """Waits until that much more is in the WAV."""
        size = (self.folder / "master.wav").stat().st_size
        wait_for(lambda: (self.folder / "master.wav").stat().st_size > size + seconds * 48000 * 8, "the take to grow")

    def send(self, *messages):
        for message in messages:
            self.table.send(*message.split())
        self.go_on()

    def stop(self, **options):
        return self.world.tactus("record", "stop", **options)

    def events(self):
        return (self.folder / "events.txt").read_text()

    def master(self):
        return sound.read_wav(self.folder / "master.wav")

    def replay(self):
        """The plain command, told nothing but the length."""
        self.world.tactus("render", self.folder / "patch.rtp", "--events", self.folder / "events.txt", "-o", "replay.wav",
                          "--seconds", len(self.master()) / 48000)
        return sound.read_wav(self.world.folder / "replay.wav")

    def assert_replays(self):
        assert sound.peak(self.master()) > 0.1 and sound.peak(self.replay() - self.master()) < 1e-5


@pytest.mark.parametrize("quantum", [1024, 441])
def test_a_take_replays_every_edit_note_and_hit_sample_for_sample(world, quantum):
    Daemon(world, quantum)
    table = Table(world, groove(world))
    take = Take(table)
    take.send("/tactus/set 47 midifreq 62", "/tactus/place 10 0 -0.3 0", "/tactus/set 47 envelope.release 80")
    take.send("/tactus/place 48 0.7 0 0", "/tactus/note 48 72 101", "/hit 1 0.2 0.4 0.9 2", "/state 0.5 0.3 0.9")
    take.send("/tactus/set 2 tempo 171.5", "/tactus/note 48 72 0", "/tactus/turn 10 40", "/tactus/mute 24 1")
    take.send("/tactus/add 60 Accelerometer", "/tactus/place 60 0 -0.15 0", "/accxyz 1 2 9", "/tactus/link 48 10 1")
    take.send("/accxyz 6 -2 1", "/tactus/delete 6", "/tactus/set 47 subtype saw", "/tactus/mute 24 0")
    take.stop()
    take.assert_replays()
    for line in ["/tactus/set 47 midifreq 62", "/tactus/note 48 72 101", "/hit 1 0.2 0.4 0.9 2", "/tactus/place 10 0 -0.3 0"]:
        assert f" {line}\n" in take.events()
    assert world.inspect(take.folder / "patch.rtp")["warnings"] == []


def test_a_take_replays_what_a_tracker_did_and_a_change_of_patch(world):
    Daemon(world)
    table = Table(world, groove(world))
    take, tracker = Take(table), osc.Tracker(table.tuio_port)
    for step in range(45):
        tracker.objects({10: (-0.4 + step / 110, -0.5, 6 * step)})
        wait_for(lambda: step % 5 or not table.tangible(10)["docked"], "the Delay")
    wait_for(lambda: table.tangible(47)["hardlinks"], "the two to touch")
    take.go_on()
    world.wav("other/tick.wav", sound.sine(300, 0.5))
    world.wav("other/late.wav", sound.sine(700, 0.5))
    world.tactus("load", world.patch(tempo(100), loop(24, 0.5, 0, ("tick.wav", 1)), name="other/next.rtp"))
    take.go_on()
    take.send("/tactus/set 24 loop.0.filename late.wav")
    take.go_on()
    take.stop()
    assert "/tactus/place 10" in take.events() and sound.pitch(take.master()[-4000:, 0]) == pytest.approx(583, abs=5)
    take.assert_replays()


def test_a_take_replays_midi_with_its_channels_and_bends(world):
    daemon = Daemon(world)
    world.wav("tone.wav", sound.sine(440, 2, 0.5))
    world.write("keys.sfz", "<region> sample=tone.wav pitch_keycenter=69 lochan=3 hichan=3")
    table = Table(world, world.patch(FAST, tangible("Sampleplay", 5, 0, -0.6, subtype="synth", filename="keys.sfz", amp=1)))
    pads = world.start(BUILD / "tests/pads", stdin=subprocess.PIPE, bufsize=0)
    wait_for(lambda: "pads:out" in daemon.links(), "the controller to be linked")
    take = Take(table)
    for count, messages in enumerate([b"37 92 48 64\n\n", b"500 e2 11 60\n\n", b"3 82 48 00\n\n"], 1):
        pads.stdin.write(messages)
        wait_for(lambda: take.events().count("/take/midi 5 3 ") == count, "the message")
        take.go_on()
    take.stop()
    assert " /take/midi 5 3 0 72 100\n" in take.events()
    take.assert_replays()


def test_recording_is_not_heard_and_the_wav_is_what_was_heard(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(FAST, oscillator(47, 0, -0.6, envelope(attack=20, release=20), midifreq=57),
                                     oscillator(48, 0, 0.6, envelope(attack=20, release=20), midifreq=80)))
    for message in ["47 64 127", "48 60 127", "48 60 0"]:
        table.send("/tactus/note", *message.split())
    ear.wait_for(lambda left: sound.peak(left) > 0.24 and sound.level_at(left, sound.note_hz(60)) < 1e-4, "one held note")
    start = ear.now()
    take = Take(table)
    take.go_on(1.5)
    recorded = ear.next_calm(9600)[1][:, 0]
    take.stop()
    after = ear.next_calm(9600)[1][:, 0]
    assert min(sound.rms(left[at:at + 1440]) for left in ear.calm_stretches(start) for at in range(0, len(left) - 1440, 1440)) > 0.12
    assert ear.clickiness(start) < 1e-4
    assert sound.level_at(after, sound.note_hz(64)) == pytest.approx(0.25, rel=0.02)
    assert sound.level_at(after, sound.note_hz(80)) < 1e-4  # it does not drone again
    assert recorded.tobytes() in take.master()[:, 0].tobytes()
    take.assert_replays()


def test_a_take_starts_on_a_bar_line_and_exports_to_its_own_onsets(world):
    Daemon(world)
    take = Take(Table(world, groove(world)))
    take.go_on(1.1)
    take.send("/tactus/set 47 midifreq 64")
    take.go_on(0.5)
    take.send("/tactus/dock 24")
    take.go_on(0.5)
    take.stop()
    (world.folder / "samples/tick.wav").unlink()
    take.folder = take.folder.rename(world.folder / "moved")
    take.assert_replays()
    world.tactus("export", "moved", "-o", "song.flp")
    project, master = flp.Project(world.folder / "song.flp"), take.master()[:, 0]
    notes = project.notes()
    assert project.bpm == 240 and notes[0].position == 0
    if take.events().count("/take/clock") == 1:  # else a missed cycle has moved the grid
        assert [note.position for note in notes] == list(range(0, 96 * len(notes), 96))
    assert (notes[0].key, notes[-1].key) == (57, 64) and len(notes) >= 9
    [docked] = [float(line.split()[0]) for line in take.events().splitlines() if "/tactus/dock 24" in line]
    [track] = [number for number, (name, _) in project.tracks.items() if name == "Loop 24"]
    assert project.spans(track) == [(0, pytest.approx(docked * 384, abs=1))]
    wanted, found = (sound.onsets(each[:-2000], 0.01, gap=400) for each in (master, project.mix(len(master))))
    wanted, found = (each[np.abs(each - docked * 48000) > 1500] for each in (wanted, found))  # the dock's fade
    assert len(found) == len(wanted) >= 12 and np.abs(found - wanted).max() <= 130


def test_a_killed_recorder_leaves_a_readable_wav_and_its_successor_loses_nothing(world):
    Daemon(world)
    table = Table(world, groove(world))
    take = Take(table)
    take.go_on(0.3)
    pid = table.service("recorder")["pid"]
    os.kill(pid, signal.SIGSTOP)
    wait_for(lambda: ") T " in open(f"/proc/{pid}/stat").read(), "the recorder to stop")
    before = take.master()
    table.send("/tactus/set", 47, "midifreq", 70)
    table.signal("recorder", signal.SIGKILL)
    take.send("/tactus/set 47 midifreq 50")
    world.tactus("restart", "recorder")
    table.wait_running()
    take.go_on()
    take.stop()
    assert len(before) > 14000 and np.array_equal(take.master()[:len(before)], before)
    assert "midifreq 70" in take.events() and "/take/break" not in take.events()
    take.assert_replays()


def test_a_take_goes_on_after_a_restart_of_audio(world):
    Daemon(world)
    table = Table(world, groove(world))
    take = Take(table)
    take.send("/tactus/set 47 midifreq 70")
    table.signal("audio", signal.SIGKILL)
    wait_for(lambda: "/take/resume" in take.events(), "the take to resume")
    take.send("/tactus/set 47 midifreq 45")
    take.go_on(0.6)
    take.stop()
    assert sound.pitch(take.master()[-24000:, 0]) == pytest.approx(110, abs=8)
    take.assert_replays()
    world.tactus("export", "take", "-o", "song.flp")
    assert {note.key for note in flp.Project(world.folder / "song.flp").notes()} >= {57, 45}


def test_a_table_that_is_stopped_leaves_a_take_that_plays(world):
    Daemon(world)
    table = Table(world, groove(world))
    take = Take(table)
    take.go_on(0.3)
    table.stop()
    world.tactus("render", "take", "-o", "again.wav")
    assert sound.peak(sound.read_wav(world.folder / "again.wav") - take.master()) < 1e-5 and world.segments() == []


def test_a_full_disk_is_reported_never_heard_and_made_up_for(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(FAST, oscillator()))
    take = Take(table)

    def limit_files(size):
        resource.prlimit(table.service("recorder")["pid"], resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    limit_files(200000)
    wait_for(lambda: "master.wav: cannot write" in take.status().get("problem", ""), "the problem")
    assert world.tactus("status", status=1) and len(take.master()) > 0
    assert sound.level_at(ear.next(0.2)[:, 0], 440) > 0.2
    limit_files(resource.RLIM_INFINITY)
    wait_for(lambda: "problem" not in take.status(), "the problem to pass")
    take.go_on()
    limit_files(200000)
    wait_for(lambda: "problem" in take.status(), "the problem")
    assert "cannot write" in take.stop(status=1).stderr
    take.assert_replays()
    assert table.service("recorder")["restarts"] == table.service("audio")["restarts"] == 0


def test_wrong_calls_are_refused_and_no_take_is_overwritten(world):
    assert world.tactus("record", "start", "take", status=1).stderr and world.tactus("record", "pause", status=2)
    Daemon(world)
    table = Table(world, world.patch(FAST, oscillator()))
    assert "nothing is being recorded" in world.tactus("record", "stop", status=1).stderr
    assert "cannot make the folder" in world.tactus("record", "start", "patch.rtp/take", status=1).stderr
    take = Take(table, "夜 take's")
    assert "already recording" in world.tactus("record", "start", "second", status=1).stderr
    take.stop()
    kept = take.master()
    assert "another folder" in world.tactus("record", "start", take.folder, status=1).stderr
    assert np.array_equal(take.master(), kept) and not (world.folder / "second").exists()
    second = Take(table, "second")
    second.go_on()
    second.stop()
    second.assert_replays()
    assert not [each for each in world.segments() if each.name.endswith("take")]
    world.write("later.txt", "0 /take/version 2\n")
    assert "later release" in world.tactus("render", "second", "--events", "later.txt", "-o", "x.wav", status=1).stderr


def test_the_display_starts_a_take_by_touch_and_stops_it_by_key(world):
    Daemon(world)
    screen = Screen(world)
    table = Table(world, world.patch(FAST, oscillator()), env=screen.env)
    finger = osc.Tracker(table.tuio_port)
    finger.fingers({1: (0.989, 0.836)})
    finger.fingers({})
    wait_for(lambda: table.status()["recorder"]["seconds"] > 0.3, "the take")
    world.run("xdotool", "mousemove", 400, 100, "key", "r", env=screen.env)
    wait_for(lambda: table.status()["recorder"]["state"] == "idle", "its end")
    [folder] = (world.folder / "data/tactus/takes").iterdir()
    assert sound.pitch(sound.read_wav(folder / "master.wav")[:, 0]) == pytest.approx(440, abs=1)
