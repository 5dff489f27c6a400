"""Things break; the table plays on."""

import os
import random
import re
import shutil
import signal
import threading
from pathlib import Path

import numpy as np
import pytest

from support import osc, sound
from support.guard import CallbackGuard
from support.machine import Machine
from support.patches import loop, oscillator, tangible
from support.pipewire import SINK, Daemon, Ear
from support.screen import Screen
from support.started import StartedTable
from support.steady import BEAT_FRAMES, CLICK, LOOP_HZ, TONE_HZ, grid_shift_frames, is_steady, steady_patch
from support.table import Table
from support.world import BUILD, is_alive, wait_for

SABOTEUR = {"LD_PRELOAD": str(BUILD / "tests/libsaboteur.so")}


def playing(world, *more, **options):
    """A table that plays the steady sound, an ear, and a frame from which it is steady."""
    ear = Daemon(world).listen()
    table = Table(world, steady_patch(world, *more), **options)
    ear.wait_for(is_steady, "the steady sound", seconds=0.5)
    return table, ear, ear.now()


def assert_unbroken(ear, start):
    ear.next(0.2)
    assert ear.clickiness(start) < CLICK
    for left in ear.calm_stretches(start):
        assert all(abs(sound.level_at(left[at:at + 4800], TONE_HZ) - 0.25) < 0.002 for at in range(0, len(left) - 4800, 4800))
        # Both the tone and the loop fit a beat exactly, so each beat equals the one before.
        assert len(left) <= BEAT_FRAMES or sound.peak(left[BEAT_FRAMES:] - left[:-BEAT_FRAMES]) < 1e-3


def restarts(table):
    return {each["name"]: each["restarts"] for each in table.status()["services"] if each["restarts"]}


def descendants(pid):
    children = [int(child) for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()]
    return children + [each for child in children for each in descendants(child)]


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=lambda number: number.name)
def test_no_service_but_audio_can_break_the_sound(world, number):
    table, ear, start = playing(world, tangible("LFO", 4, docked=1), tangible("Tonalizer", 0, docked=1), env=Screen(world).env)
    tracker = osc.Tracker(table.tuio_port)
    wait_for(lambda: tracker.objects({0: (-0.5, 0.5, 10)}) or not table.tangible(0)["docked"], "the tracked object")
    table.send("/tactus/set", 4, "mult", 0.125)
    scene = table.scene()
    victims = ["ui", "tracking", "scene", "loader", "standby", "recorder"]
    for name in victims:
        table.signal(name, number)
        assert table.scene() == scene
    assert restarts(table) == dict.fromkeys(victims, 1)
    assert_unbroken(ear, start)
    # Every path still works: tracker to scene to audio, and scene to loader to audio.
    world.wav("other.wav", sound.sine(1000, 0.5, 0.1))
    table.send("/tactus/set", 24, "loop.0.filename", "other.wav")
    wait_for(lambda: tracker.objects({}) or table.tangible(0)["docked"], "the object to be lifted")
    ear.wait_for(lambda left: sound.level_at(left, 1000) > 0.09, "the other sample")


@pytest.mark.parametrize("standby", [True, False], ids=["standby", "alone"])
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=lambda number: number.name)
def test_audio_returns_on_the_beat_grid_and_never_doubled(world, standby, number):
    table, ear, start = playing(world, config=f"audio: {{standby: {standby}}}")
    loudest = 0.25 + 0.2

    def replace():
        table.wait_running()
        old, heir = table.service("audio")["pid"], table.service("standby").get("pid")
        table.signal("audio", number)
        assert not is_alive(old) and (table.service("audio")["pid"] == heir) == standby

    assert grid_shift_frames(ear, replace) < 1
    assert sound.peak(ear.between(start)) < loudest + 1e-3
    assert world.run("pw-link", "-o").stdout.count("tactus:out_1") == 1


def test_a_frozen_standby_does_not_cost_a_second_restart(world):
    table, ear, _ = playing(world)
    os.kill(table.service("standby")["pid"], signal.SIGSTOP)
    table.signal("audio", signal.SIGKILL)
    ear.wait_for(is_steady, "the sound to return", seconds=0.5)
    assert restarts(table)["audio"] == 1


def test_restarting_audio_fades_out_and_in(world):
    table, ear, start = playing(world)
    for _ in range(6):  # at various phases of the loop
        world.tactus("restart", "audio")
        ear.wait_for(is_steady, "the sound to return", seconds=0.5)
    assert restarts(table)["audio"] == 6
    assert ear.clickiness(start) < CLICK


def test_audio_is_replaced_when_only_its_callback_stops(world):
    guard = CallbackGuard(world)
    table, ear, _ = playing(world, env=guard.env)
    stuck = table.service("audio")["pid"]
    guard.freeze(stuck)
    wait_for(lambda: not is_alive(stuck), "the stuck process to be killed")
    ear.wait_for(is_steady, "the sound to return", seconds=0.5)
    assert "audio has stopped answering" in table.log()


def test_a_command_that_dies_with_its_service_is_asked_again_unless_it_is_relative(world):
    table, _, _ = playing(world)
    os.kill(table.service("scene")["pid"], signal.SIGSTOP)
    table.send("/tactus/set", 47, "midifreq", 60)
    os.kill(wait_for(lambda: (scene := table.service("scene"))["state"] == "running" and scene["pid"], "scene"), signal.SIGSTOP)
    turned = table.send("/tactus/turn", 47, 15, status=None)
    assert turned.returncode == 0 or "may or may not" in turned.stderr
    assert table.tangible(47)["params"]["midifreq"] == (61 if turned.returncode == 0 else 60)


def test_a_crash_loop_slows_down_and_never_gives_up(world):
    Daemon(world)
    for program in BUILD.glob("tactus*"):
        if program.is_file():
            shutil.copy(program, world.folder)
    world.write("tactus-loader", "#!/bin/sh\nkill -SEGV $$\n")
    table = StartedTable(world, world.folder / "tactus", "play", world.patch(oscillator()), wait=False)
    pauses = wait_for(lambda: len(found := re.findall(r"next try is in (\d+) ms", table.log())) >= 5 and found, "backing off")
    assert list(map(int, pauses[:5])) == [50, 100, 200, 400, 800]
    table.wait_running("audio", "scene")
    assert not table.status()["healthy"]
    os.replace(shutil.copy(BUILD / "tactus-loader", world.folder / "mended"), world.folder / "tactus-loader")
    table.wait_running()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda number: number.name)
def test_no_process_outlives_the_launcher(world, number):
    table, ear, start = playing(world)
    family = descendants(table.process.pid)
    os.kill(table.service("loader")["pid"], signal.SIGSTOP)
    table.process.send_signal(number)
    assert table.process.wait(30) == (-number if number == signal.SIGKILL else 0)
    wait_for(lambda: not any(map(is_alive, family)), "every service to end")
    if number == signal.SIGKILL:
        Table(world, world.patch()).stop()
    else:
        ear.wait_for(lambda left: sound.peak(left) == 0, "silence")
        assert ear.clickiness(start) < CLICK
    assert world.segments() == []


def test_a_launcher_that_was_held_up_blames_nobody(world):
    table, ear, start = playing(world)
    table.process.send_signal(signal.SIGSTOP)
    ear.next(2.5)
    table.process.send_signal(signal.SIGCONT)
    assert_unbroken(ear, start)
    assert restarts(table) == {}


def test_pipewire_may_start_late_and_restart(world):
    table = Table(world, steady_patch(world), wait=False)
    wait_for(lambda: table.service("audio").get("state") == "waiting", "audio to wait")
    assert "waiting for PipeWire" in world.tactus("status", status=1).stdout
    daemon = Daemon(world)
    for number in (signal.SIGTERM, signal.SIGKILL):
        daemon.listen().wait_for(is_steady, "the sound", seconds=0.5)
        daemon.process.send_signal(number)
        world.end(world.processes[-1])
        wait_for(lambda: table.service("audio")["state"] == "waiting", "audio to wait")
        daemon.start()
    daemon.listen().wait_for(is_steady, "the sound", seconds=0.5)
    table.wait_running()
    assert restarts(table) == {}


def test_rate_and_quantum_may_change(world):
    table, ear, _ = playing(world)
    for rate, quantum in [(44100, 1024), (96000, 2048), (48000, 1000), (48000, 4096)]:
        for key, value in (("rate", rate), ("quantum", quantum)):
            world.run("pw-metadata", "-n", "settings", 0, f"clock.force-{key}", value)
        wait_for(lambda: (audio := table.status()["audio"])["rate"] == rate and audio["quantum"] <= quantum < 2 * audio["quantum"], "the change")
        if quantum % 32 == 0:
            ear.wait_for(lambda left: is_steady(left, rate), f"the sound at {rate}", seconds=1)
    assert restarts(table) == {}


def make_sink(world, name):
    world.run("pw-cli", "create-node", "adapter", f"{{ factory.name = support.null-audio-sink node.name = {name} "
              'media.class = Audio/Sink object.linger = true audio.position = "FL,FR" '
              "adapter.auto-port-config = { mode = dsp monitor = true position = preserve } }")


def test_a_named_sink_is_awaited_lost_and_regained(world):
    daemon = Daemon(world)
    table = Table(world, steady_patch(world), "--sink", "hall", wait=False)
    for _ in range(2):
        wait_for(lambda: 'the sink "hall"' in table.status().get("audio", {}).get("problem", ""), "audio to wait")
        assert "tactus" not in daemon.links()
        make_sink(world, "hall")
        ear = Ear(daemon, ["hall:monitor_FL"])
        ear.wait_for(is_steady, "the sound", seconds=0.5)
        world.end(ear.process)
        world.run("pw-cli", "destroy", re.search(r"id (\d+),(?:(?!\bid \d+,).)*?\"hall\"", world.run("pw-cli", "ls", "Node").stdout, re.S)[1])
    assert restarts(table) == {}


def test_the_default_sink_is_followed(world):
    daemon = Daemon(world)
    make_sink(world, "hall")
    table = Table(world, steady_patch(world))
    assert table.status()["audio"]["sink"] == SINK
    world.run("pw-metadata", 0, "default.audio.sink", '{ "name": "hall" }')
    wait_for(lambda: table.status()["audio"]["sink"] == "hall" and SINK not in daemon.links(), "the move")


def test_every_acknowledged_edit_survives_a_sudden_end(world):
    Daemon(world)
    chance = random.Random(8)
    table, sent, acknowledged = Table(world, world.patch(oscillator(midifreq=0))), 0, 0
    for _ in range(8):
        def kill_all(pids=[table.process.pid, *descendants(table.process.pid)]):
            for pid in chance.sample(pids, len(pids)):
                try:
                    os.kill(pid, signal.SIGKILL)
                except ProcessLookupError:
                    pass

        killer = threading.Timer(chance.uniform(0.05, 0.4), kill_all)
        killer.start()
        while table.process.poll() is None:
            sent += 1
            if table.send("/tactus/set", 47, "midifreq", sent / 64, status=None).returncode == 0:
                acknowledged = sent
        killer.join()
        shutil.rmtree(world.folder / "run/tactus")  # as a reboot would
        table = Table(world)
        assert acknowledged <= table.tangible(47)["params"]["midifreq"] * 64 <= sent
    assert acknowledged > 0


@pytest.mark.parametrize("damage", [lambda data: data[:len(data) // 2], lambda data: data[:-99] + bytes(99), lambda data: b""],
                         ids=["cut", "zeroed", "empty"])
def test_a_torn_state_falls_back_to_the_last_good_one_and_is_kept(world, damage):
    Daemon(world)
    table = Table(world, world.patch(oscillator()))
    table.send("/tactus/set", 47, "midifreq", 50)
    table.send("/tactus/set", 47, "midifreq", 51)
    table.stop()
    state = world.folder / "state/tactus/state"
    torn = damage(state.read_bytes())
    state.write_bytes(torn)
    table = Table(world)
    assert table.tangible(47)["params"]["midifreq"] == 50
    [aside] = state.parent.glob("state.damaged-*")
    assert aside.read_bytes() == torn and aside.name in table.log()


def test_a_full_disk_is_reported_and_the_sound_goes_on():
    with Machine() as machine:
        machine.mount_disk(machine.folder / "state", "256k")
        table, ear, start = playing(machine, tangible("LFO", 4, docked=1))
        table.send("/tactus/set", 4, "mult", 0.25)
        machine.run("dd", "if=/dev/zero", "of=state/filler", "count=2048", status=1)
        assert "No space left" in table.send("/tactus/set", 4, "mult", 0.5, status=1).stderr
        wait_for(lambda: "No space left" in machine.tactus("status", status=None).stdout, "the report")
        table.signal("scene", signal.SIGKILL)
        assert table.tangible(4)["params"]["mult"] == 0.5
        machine.run("rm", "state/filler")
        table.send("/tactus/set", 4, "mult", 0.75)
        wait_for(lambda: table.status()["healthy"], "health")
        assert_unbroken(ear, start)


def test_full_shared_memory_is_reported_and_the_sound_goes_on():
    with Machine(shared_memory="6m") as machine:
        machine.wav("large.wav", np.zeros(2_000_000))
        table, ear, start = playing(machine, loop(25, -0.6, 0, ("", 4)))
        table.send("/tactus/set", 25, "loop.0.filename", "large.wav")
        wait_for(lambda: any("large.wav" in each and "shared memory" in each for each in table.scene()["warnings"]), "the warning")
        wait_for(lambda: "shared memory" in machine.tactus("status", status=None).stdout, "the report")
        assert_unbroken(ear, start)
        assert restarts(table) == {}


def test_a_table_plays_with_no_shared_memory_at_all():
    with Machine(shared_memory="4k") as machine:
        ear = Daemon(machine).listen()
        table = Table(machine, machine.patch(oscillator()), wait=False)
        ear.wait_for(lambda left: sound.level_at(left, TONE_HZ) > 0.24, "the tone")
        assert "no room in shared memory" in table.log() and restarts(table) == {}


def test_a_sample_that_crashes_or_hangs_its_decoder_is_set_aside(world):
    for name in ("crash.wav", "hang.wav"):
        world.wav(name, sound.sine(3000, 0.5))
    table, ear, start = playing(world, loop(1, -0.6, 0, ("crash.wav", 1)), loop(3, 0, 0.6, ("hang.wav", 1)),
                                env=SABOTEUR, config="loader: {timeout_seconds: 3}")
    warnings = wait_for(lambda: len(found := table.scene()["warnings"]) == 2 and found, "both warnings")
    assert '"crash.wav" is set aside' in warnings[0] and "SIGSEGV" in warnings[0]
    assert '"hang.wav" is set aside' in warnings[1] and "did not finish" in warnings[1]
    assert_unbroken(ear, start)
    assert restarts(table) == {}


def test_a_sample_that_appears_later_is_found(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(loop(24, 0.6, 0, ("late.wav", 0))))
    assert "late.wav" in table.log()
    os.replace(world.wav("elsewhere", sound.sine(LOOP_HZ, 0.5)), world.folder / "late.wav")
    ear.wait_for(lambda left: sound.level_at(left, LOOP_HZ) > 0.2, "the sample")
    wait_for(lambda: table.scene()["warnings"] == [], "the warning to go")


def test_a_step_of_the_wall_clock_changes_nothing(world):
    step = np.memmap(world.write("clock", bytes(8)), dtype="<i8", mode="r+")
    env = SABOTEUR | {"SABOTEUR_CLOCK": str(step.filename)}
    table, ear, start = playing(world, tangible("LFO", 4, docked=1), env=env)
    for seconds in (400 * 86400, -4000 * 86400):
        step[0] = seconds
        assert abs(int(world.run("date", "+%s", env=env).stdout) - int(world.run("date", "+%s").stdout) - seconds) < 60
        ear.next(1)
        table.send("/tactus/set", 4, "mult", 0.5 if seconds > 0 else 0.25)
    assert_unbroken(ear, start)
    assert restarts(table) == {}

    def step_and_kill():
        step[0] += 86400 + 7
        table.signal("audio", signal.SIGKILL)

    assert grid_shift_frames(ear, step_and_kill) < 1
