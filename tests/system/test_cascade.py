"""The coin cascade on a running table: OSC in, sound out, and the particles."""

import contextlib
import io
import math
import os
import signal
import threading
import time

import numpy as np
import pytest
from PIL import Image

from support import osc, sound
from support.coins import Listener, cascade, centroid, decay_seconds, hit, partials
from support.guard import CallbackGuard
from support.patches import oscillator
from support.pipewire import Daemon
from support.screen import Screen
from support.table import Table
from support.world import ROOT, is_alive, wait_for

DEMO = ROOT / "deploy/demo/cascade.rtp"
RANGES = {"k_home": (0.5, 6), "k_gesture": (0, 10), "sigma": (0.01, 0.5), "k_drag": (0.5, 3),
          "restitution": (0.2, 0.85), "hit_threshold": (0.08, 0.2), "hit_cooldown_ms": (30, 120)}


def oscsend(table, *words):
    table.world.run("oscsend", "127.0.0.1", table.osc_port, *words)


def hits_struck(table):
    return table.status()["audio"].get("hits", 0)


def wait_for_the_way_to_audio(table):
    """A subscriber that has only just started may not be connected yet. This /state changes nothing."""
    sender, before = osc.Sender(table.osc_port), table.status()["audio"]["events"]
    wait_for(lambda: sender.send(osc.message("/state", 0.0, 0.0, 1.0)) or table.status()["audio"]["events"] > before,
             "a first event", interval=0.1)


def heard(table, ear, id=0, x=0.5, y=0.7, energy=0.8, surface=-1, state=None):
    """Sends a hit with oscsend into silence, and returns its first 0.4 s as frames by channels.
    If a busy machine misses a cycle meanwhile, it is sent again."""
    def attempt():
        ear.wait_for(lambda left: sound.peak(left) == 0, "silence", seconds=0.15)
        if state:
            oscsend(table, "/state", "fff", *state)
        start = ear.now()
        oscsend(table, "/hit", "ifffi", id, x, y, energy, surface)
        onset = start + wait_for(lambda: list(sound.onsets(np.abs(ear.between(start)).sum(axis=1))), "the hit")[0]
        sounded = ear.between(onset, onset + 24000)
        unbroken = len(sound.onsets(sounded[:, 0], threshold=0)) == 1
        return unbroken and np.ptp(np.diff(ear.pieces(start, onset + 24000)["position"])) == 0 and [sounded[:19200]]

    return wait_for(attempt, "an unbroken hit")[0]


def send_hits(table, per_second, seconds, energy):
    sender, start = osc.Sender(table.osc_port), time.monotonic()
    for i in range(per_second * seconds):
        time.sleep(max(start + i / per_second - time.monotonic(), 0))
        sender.send(osc.message("/hit", i % 500, i * 0.618 % 1, i * 0.377 % 1, energy, i % 4))


def stir(move, seconds):
    """Circles the table once a second."""
    start = time.monotonic()
    while (now := time.monotonic() - start) < seconds:
        move(0.7 * math.cos(2 * math.pi * now), 0.7 * math.sin(2 * math.pi * now))
        time.sleep(1 / 60)


def stir_with_a_finger(table, seconds):
    tracker = osc.Tracker(table.tuio_port)
    stir(lambda x, y: tracker.fingers({1: (x, y)}), seconds)
    tracker.fingers({})


@contextlib.contextmanager
def kept_dead(table, *names):
    """Each time the launcher brings one of them back, it is stopped before it can serve anyone."""
    launcher, done, stopped = table.process.pid, threading.Event(), set()

    def watch():
        while not done.wait(0.001):
            for pid in map(int, open(f"/proc/{launcher}/task/{launcher}/children").read().split()):
                with contextlib.suppress(OSError):
                    if pid not in stopped and open(f"/proc/{pid}/comm").read().strip().removeprefix("tactus-") in names:
                        os.kill(pid, signal.SIGSTOP)
                        stopped.add(pid)

    pids = [table.service(name)["pid"] for name in names]
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        for pid in pids:
            os.kill(pid, signal.SIGKILL)
        yield
    finally:
        done.set()
        watcher.join()
        for pid in filter(is_alive, stopped):
            os.kill(pid, signal.SIGCONT)


def test_oscsend_plays_each_mapping(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(), config="cascade: {gamma: 2}")
    wait_for_the_way_to_audio(table)
    plain = heard(table, ear)
    assert sound.peak(plain - world.render([], 0.4, [hit(0, y=0.7)], config="tactus.yaml")) < 1e-4
    soft = heard(table, ear, energy=0.2)
    assert sound.db(sound.rms(plain) / sound.rms(soft)) == pytest.approx(sound.db(4 ** 2), abs=1.5)
    assert centroid(soft[:, 0]) < centroid(plain[:, 0]) / 1.15
    left, right = heard(table, ear, x=0.25).T
    assert sound.rms(right) / sound.rms(left) == pytest.approx(math.tan(math.pi / 8), rel=0.01)
    high = heard(table, ear, y=1.0)[:, 0]
    assert decay_seconds(high) < decay_seconds(plain[:, 0]) / 3 and partials(high)[0] > 1.05 * partials(plain[:, 0])[0]
    assert 10 < abs(sound.cents(partials(heard(table, ear, id=1)[:, 0])[0], partials(plain[:, 0])[0])) < 100
    assert centroid(heard(table, ear, surface=2)[:, 0]) > 1.3 * centroid(heard(table, ear, surface=3)[:, 0])

    assert sound.peak(heard(table, ear, state=(0, 0, 0.5)) - plain / 2) < 1e-4
    assert sound.rms(heard(table, ear, energy=0.2, state=(0, 1, 1))) > 2 * sound.rms(soft)
    assert sound.rms(heard(table, ear, state=(1, 0, 1))[-4800:]) > 10 * sound.rms(plain[-4800:])


def test_bad_messages_are_counted_and_unknown_ones_ignored(world):
    Daemon(world)
    table = Table(world, world.patch())
    wait_for_the_way_to_audio(table)
    before, sender = hits_struck(table), osc.Sender(table.osc_port)
    bad = [("/hit", 1, math.nan, 0.5, 0.5, 0), ("/hit", 1, 0.5, 0.5, math.inf, 0), ("/hit", 1, 0.5, 0.5, 0.5),
           ("/hit", 1, 0.5, 0.5, 0.5, 0, 0), ("/hit", 1, "left", 0.5, 0.5, 0), ("/hit", 1, "0.5", 0.5, 0.5, 0), ("/hit",),
           ("/state", 0.0, 0.0, math.nan), ("/state", 0.0, 0.0), ("/ctrl", 1.0, 1.0), ("/ctrl", "sigma", math.nan)]
    for each in [*bad, ("/plate", 1.0), ("/hit", 1, 9.0, -9.0, 9.0, 9)]:
        sender.send(osc.message(*each))
    table.send("/hit", 1, 0.5, 0.5, 0.5, -1)
    wait_for(lambda: hits_struck(table) == before + 2 and table.status()["tracking"]["malformed"] == len(bad), "the counts")
    assert f"{before + 2} hits" in world.tactus("status").stdout


@pytest.mark.parametrize("per_second, seconds", [(200, 10), (2000, 3)])
def test_a_storm_loses_no_hit_and_the_callback_only_computes(world, per_second, seconds):
    ear = Daemon(world).listen()
    guard = CallbackGuard(world)
    table = Table(world, world.patch(), env=guard.env)
    wait_for_the_way_to_audio(table)
    before, counts, start = hits_struck(table), guard.counts(), ear.now()
    table.send("/state", 1, 1, 1)
    send_hits(table, per_second, seconds, 1.0)
    sounded = ear.between(start + 24000, start + seconds * 48000 - 12000)[:, 0]
    wait_for(lambda: hits_struck(table) == before + per_second * seconds, "every hit", timeout=5)
    assert table.status()["audio"]["dropped_events"] == 0 and sound.peak(sounded) <= 1
    stalled = ear.stalled(ear.pieces(start + 24000, start + 24000 + len(sounded))).reshape(-1, 5).any(axis=1)
    assert min(sound.rms(each) for each in sounded.reshape(-1, 160)[~stalled]) > 0.01
    assert guard.counts() | {"cycles": 0} == counts | {"cycles": 0}


def test_hits_sound_while_scene_and_ui_are_dead_even_from_a_new_audio_process(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(), config="audio: {standby: false}", env=Screen(world).env)
    wait_for_the_way_to_audio(table)
    with kept_dead(table, "scene", "ui"):
        before = heard(table, ear)
        old = table.service("audio")["pid"]
        os.kill(old, signal.SIGKILL)
        wait_for(lambda: table.service("audio")["pid"] not in (0, old) and table.status()["audio"].get("sink")
                 and hits_struck(table) == 0, "a new audio process")
        wait_for_the_way_to_audio(table)
        assert sound.peak(heard(table, ear) - before) < 1e-4 < sound.peak(before) / 100
        assert "running" not in (table.service("scene")["state"], table.service("ui")["state"])


def test_the_particles_run_while_a_cascade_is_on_the_table(world):
    Daemon(world)
    table = Table(world, world.patch(cascade(docked=1)))
    assert not table.service("particles").get("pid")
    table.send("/tactus/place", 60, 0, -0.6, 0)
    wait_for(lambda: table.service("particles").get("state") == "running", "the particles")
    table.signal("particles", signal.SIGKILL)
    pid = table.service("particles")["pid"]
    table.signal("scene", signal.SIGKILL)
    assert table.service("particles")["pid"] == pid
    table.send("/tactus/dock", 60)
    wait_for(lambda: not is_alive(pid), "the particles to end")
    world.tactus("status")


def test_a_finger_plays_the_particles_and_they_tell_an_outside_listener(world):
    ear, listener = Daemon(world).listen(), Listener()
    table = Table(world, world.patch(), config=f"particles: {{always: true, send_host: 127.0.0.1, send_port: {listener.port}}}")
    idle = wait_for(lambda: len(found := listener.messages("/state", "fff")) >= 3 and found, "idle states")
    assert idle[2][0] - idle[0][0] > 1.5 and idle[2][1:] == (0, 0, 0) and not listener.messages("/hit", "ifffi")
    assert sound.peak(heard(table, ear)) > 0.1, "idle particles silence other senders"

    before = hits_struck(table)
    start, start_frame = time.monotonic(), ear.now()
    stir_with_a_finger(table, 2)
    assert sound.rms(ear.between(start_frame + 48000)) > 0.02
    wait_for(lambda: listener.messages("/state", "fff")[-1][3] == 0, "the particles to be idle")
    hits = np.array(listener.messages("/hit", "ifffi"))
    assert len(hits) > 100 and set(hits[:, 5]) == {0, 1, 2, 3} and np.ptp(hits[:, 4]) > 0.6
    assert hits_struck(table) - before == table.status()["particles"]["hits"] == len(hits)
    busy = np.array([each for each in listener.messages("/state", "fff") if each[0] > start and each[3] == 1])
    assert np.median(np.diff(busy[:, 0])) == pytest.approx(0.1, abs=0.02)
    assert busy[:, 1].max() > 0.3 and busy[:, 2].max() > 0.2


def test_a_moving_object_plays_the_particles(world):
    Daemon(world)
    table = Table(world, world.patch(cascade(), oscillator(47, 0.7, 0)))
    wait_for(lambda: table.service("particles").get("state") == "running", "the particles")
    assert hits_struck(table) == 0
    tracker = osc.Tracker(table.tuio_port)
    stir(lambda x, y: tracker.objects({47: (x, y, 0)}), 1)
    wait_for(lambda: hits_struck(table) > 20, "hits")


@pytest.mark.parametrize("tangibles", [[cascade()], []], ids=["with a Cascade", "by configuration"])
def test_ctrl_sets_each_parameter_within_its_range_and_it_is_kept(world, tangibles):
    Daemon(world)
    table = Table(world, world.patch(*tangibles), config=f"particles: {{always: {str(not tangibles).lower()}}}")

    def wait_for_params(expected):
        wait_for(lambda: table.status().get("particles", {}).get("params") == pytest.approx(expected), expected)

    for pick in (lambda low, high: (-1e9, low), lambda low, high: (1e9, high), lambda low, high: [(low + high) / 2] * 2):
        for key, limits in RANGES.items():
            oscsend(table, "/ctrl", "sf", key, pick(*limits)[0])
        wait_for_params(expected := {key: pick(*limits)[1] for key, limits in RANGES.items()})
    [kept] = [each for each in table.scene()["tangibles"] if each["type"] == "Cascade"]
    assert {key: kept["params"][key] for key in RANGES} == pytest.approx(expected) and kept["docked"] == (not tangibles)
    table.signal("particles", signal.SIGKILL)
    wait_for_params(expected)


def test_a_change_made_here_goes_out_as_ctrl_and_one_from_outside_does_not_echo(world):
    Daemon(world)
    listener = Listener()
    table = Table(world, world.patch(cascade()), config=f"cascade: {{ctrl_host: 127.0.0.1, ctrl_port: {listener.port}}}")
    wait_for(lambda: table.service("particles").get("state") == "running", "the particles")
    oscsend(table, "/ctrl", "sf", "k_drag", 2)
    wait_for(lambda: table.tangible(60)["params"]["k_drag"] == 2, "the /ctrl")
    table.send("/tactus/set", 60, "amp", 0.5)
    table.send("/tactus/set", 60, "k_home", 100)
    table.send("/ctrl", "sigma", 0.25)
    wait_for(lambda: len(listener.received) >= 2, "two messages")
    assert [each[1:] for each in listener.messages("/ctrl", "sf")] == [("k_home", 6), ("sigma", 0.25)]


def warm_pixels(picture, inner, outer):
    """How many pixels of a square picture are golden, between two distances from the table's centre."""
    red, _, blue = np.asarray(picture.convert("RGB"), dtype=int).transpose(2, 0, 1)
    radius = np.hypot(*(np.indices(red.shape) - len(red) / 2)) / (0.95 * len(red) / 2)
    return np.count_nonzero((red > 60) & (red > 0.7 * blue) & (radius > inner) & (radius < outer))


def snapshot(world, *patch):
    world.tactus("snapshot", *patch, "-o", "table.png", "--size", "600x600")
    return Image.open(io.BytesIO((world.folder / "table.png").read_bytes()))


def table_on_screen(world, config=""):
    screen = Screen(world, "600x600")
    table = Table(world, world.patch(cascade(60, 0.3, 0)), env=screen.env, config="ui: {fullscreen: true}\n" + config)
    wait_for(lambda: table.service("particles").get("state") == "running", "the particles")
    return table, lambda *words: world.run(*words, env=screen.env)


def test_the_mouse_plays_the_particles_and_the_display_shows_them_with_flashes(world):
    Daemon(world)
    table, on_screen = table_on_screen(world)

    def screenshot():
        on_screen("xwd", "-root", "-out", "screen.xwd")
        return Image.frombytes("RGB", (600, 600), (world.folder / "screen.xwd").read_bytes()[-4 * 600 * 600:], "raw", "BGRX")

    wait_for(lambda: warm_pixels(screenshot(), 0.7, 0.98) > 100, "the particles to show")
    assert warm_pixels(screenshot(), 1.005, 1.03) == 0
    assert warm_pixels(snapshot(world), 0.7, 0.98) > 100 and warm_pixels(snapshot(world, "patch.rtp"), 0.7, 0.98) > 100
    on_screen("xdotool", "mousemove", 300, 100, "mousedown", 1)
    swipe = [word for x in (400, 500, 300, 100) for word in ("mousemove", x, 100, "sleep", 0.15)]
    wait_for(lambda: on_screen("xdotool", *swipe) and warm_pixels(screenshot(), 1.005, 1.03) > 20, "a flash on the rim")
    on_screen("xdotool", "mouseup", 1)
    wait_for(lambda: hits_struck(table) > 10, "hits")
    table.send("/tactus/dock", 60)
    wait_for(lambda: warm_pixels(screenshot(), 0.7, 1.03) == 0, "the particles to go")


def test_the_panel_sends_ctrl_to_an_outside_sender(world):
    Daemon(world)
    listener = Listener()
    table, on_screen = table_on_screen(world, f"cascade: {{ctrl_host: 127.0.0.1, ctrl_port: {listener.port}}}")
    on_screen("xdotool", "mousemove", 385, 300, "click", 1)
    # The panel opens beside the object; this is in its left column, below the first row.
    on_screen("xdotool", "mousemove", 100, 310, "mousedown", 1, "mousemove", 130, 310, "mouseup", 1)

    def told_what_the_scene_has():
        told = listener.messages("/ctrl", "sf")
        return told and told[-1][2] == pytest.approx(table.tangible(60)["params"][told[-1][1]])

    wait_for(told_what_the_scene_has, "a /ctrl", timeout=10)


def test_the_second_demo_plays_tuned_coins_through_its_chain(world):
    scene = world.inspect(DEMO)
    assert scene["warnings"] == [] and {(5, 60), (60, 10)} <= {(each["from"], each["to"]) for each in scene["connections"]}
    whole, without = (world.render(DEMO, 8, events) for events in ([], ["0 /tactus/mute 60 1"]))
    assert 0.2 < sound.peak(whole) < 0.9 and sound.rms(whole - without) > 0.02
