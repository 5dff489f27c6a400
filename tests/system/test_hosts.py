"""Several hosts: normal play, partitions, restarts, strangers and other releases."""

import contextlib
import signal
import socket

import numpy as np
import pytest

from support import banks, bus, osc, sound
from support.installation import ADDRESSES, EXAMPLE, TWO_SOUNDING, Installation, beat_time_frames, on_network_of
from support.machine import Machine
from support.screen import Screen
from support.steady import BPM, CLICK, TONE_HZ, frames_apart, is_steady
from support.world import wait_for

SCENE_PUBLISHES, SCENE_COMMANDS, LIBRARY_COMMANDS = 7400, 7401, 7413
DOCK = {"address": "/tactus/dock", "args": [47]}


@pytest.fixture
def site():
    with Installation() as made:
        yield made


def wait_healthy(*tables):
    for table in tables:
        wait_for(lambda: table.status().get("healthy"), "health")


def picture(machine):
    from PIL import Image
    machine.tactus("snapshot", "-o", "table.png", "--size", "400x400")
    return np.asarray(Image.open(machine.folder / "table.png").convert("L"), dtype=float)


def test_tracker_sound_and_display_work_together_across_hosts(site):
    table = site.build(EXAMPLE).start("table", site.patch)
    wall = site.start("wall", env=Screen(site.machines["wall"]).env)
    ear = site.start_sounding("sound")
    wait_healthy(*site.tables.values())
    assert {name: {each["name"] for each in host.status()["services"]} for name, host in site.tables.items()} == {
        "table": {"scene", "library", "tracking"}, "sound": {"loader", "audio", "standby", "recorder"}, "wall": {"relay", "ui"}}

    # The tone's waveform swings to the side of its line, from the top of the table to the centre.
    beside_the_line = np.s_[120:170, 180:220]
    waving = picture(site.machines["wall"])[beside_the_line]
    relay = wall.status()["relay"]
    assert relay["bpm"] == BPM and relay["beat"] == pytest.approx(site.tables["sound"].status()["audio"]["beat"], abs=2)
    wall.send("/tactus/set", 47, "amp", 0)
    ear.wait_for(lambda left: sound.level_at(left, TONE_HZ) < 1e-4, "the wall's edit")
    wait_for(lambda: (waving > 150).sum() > 1.3 * (picture(site.machines["wall"])[beside_the_line] > 150).sum(), "a flat line")
    wall.send("/tactus/set", 47, "amp", 0.25)
    ear.wait_for(is_steady, "the tone", seconds=0.5)

    with on_network_of(site.machines["table"]):
        tracker = osc.Tracker(table.tuio_port)
    tracker.objects({8: (0, -0.3, 0)})
    ear.wait_for(lambda left: sound.level_at(left, TONE_HZ) < 0.01, "the tracked filter")
    assert wall.scene() == table.scene()
    [cached] = (site.machines["sound"].folder / "cache/tactus").glob("*/content/*")
    assert cached.read_bytes() == (site.machines["table"].folder / "swell.wav").read_bytes()


def test_an_instruments_own_files_are_fetched_with_it(site):
    home = site.build(EXAMPLE).machines["table"]
    preset = banks.write_preset(home, "channels: [{key: 1, instruments: [{key: kick}]}]")
    table = site.start("table", site.patch)
    ear = site.start_sounding("sound")
    home.tactus("load", home.patch(banks.sampleplay(preset, subtype="drum"), banks.sampleplay(banks.write_layered_sfz(home), id=49, x=0.6)))

    def is_heard(id, key, hz):
        start = ear.now()
        table.send("/tactus/note", id, key, 127)
        ear.wait_for(lambda left: True, "a moment", seconds=0.2)
        return sound.level_at(ear.pieces(start)["samples"][:, 0].ravel(), hz) > 0.02

    wait_for(lambda: is_heard(48, 36, 200), "the kit")
    wait_for(lambda: is_heard(49, 38, 500), "the SFZ")


def test_sound_plays_through_a_partition_and_all_agree_after_it(site):
    table = site.build(EXAMPLE).start("table", site.patch)
    ear, sounding = site.start_sounding("sound"), site.tables["sound"]
    start = ear.now()
    site.switch.isolate(site.machines["sound"])
    table.send("/tactus/set", 47, "midifreq", 57)
    wait_for(lambda: "does not answer" in sounding.status()["audio"].get("problem", ""), "the report")
    ear.next(1)
    ear.wait_for(is_steady, "the same sound", seconds=0.5)
    site.switch.isolate(site.machines["sound"], False)
    ear.wait_for(lambda left: sound.level_at(left, 220) > 0.24, "the edit that was made meanwhile")
    wait_healthy(table, sounding)
    assert ear.clickiness(start) < CLICK
    assert all(each["restarts"] == 0 for host in (table, sounding) for each in host.status()["services"])


def test_any_host_may_lose_power_and_return(site):
    site.build(EXAMPLE).start("table", site.patch)
    ear = site.start_sounding("sound")
    start, scene = ear.now(), site.tables["table"].scene()
    site.cut_power("table")
    ear.next(1)
    table = site.start("table")
    site.switch.isolate(site.machines["table"], False)
    wait_healthy(table, site.tables["sound"])
    assert site.tables["sound"].scene() == scene
    ear.wait_for(is_steady, "the same sound", seconds=0.5)
    assert ear.clickiness(start) < CLICK

    site.cut_power("sound")
    ear.wait_for(lambda left: sound.peak(left) == 0, "silence")
    served = table.status()["library"]["served_bytes"]
    site.start("sound")
    site.switch.isolate(site.machines["sound"], False)
    ear.wait_for(is_steady, "the sound to return", seconds=0.5)
    wait_for(lambda: served < table.status()["library"]["served_bytes"] < served + 1000, "a listing, and no second fetch")


def test_a_second_audio_host_follows_the_beat_within_2_ms(site):
    table = site.build(TWO_SOUNDING).start("table", site.patch)
    leader, follower = site.start_sounding("sound"), site.start_sounding("wall")

    def together():
        return frames_apart(beat_time_frames(leader), beat_time_frames(follower)) < 96

    wait_for(together, "one beat")
    for bpm in (150, 70, BPM):
        table.send("/tactus/set", 2, "tempo", bpm)
        leader.next(0.3)
    wait_for(together, "one beat after changes of tempo")
    site.tables["sound"].signal("audio", signal.SIGKILL)
    leader.wait_for(is_steady, "the leader's return", seconds=0.5)
    wait_for(together, "one beat after a takeover")
    assert sum(together() for _ in range(5)) >= 4  # a stall of the machine may spoil one


def test_only_the_installations_own_certificates_are_admitted(site, world):
    table = site.build(EXAMPLE).start("table", site.patch)
    table.wait_running()
    own = bus.tls_context(site.machines["wall"].folder / "certificates", "wall")
    assert site.dial(SCENE_PUBLISHES, bus.SUBSCRIBER, own).receive()[0].startswith("scene.")
    assert site.dial(SCENE_COMMANDS, bus.REQUESTER, own).call("scene.get", {})["name"] == "Test"

    world.tactus("certs", "--config", world.write("tactus.yaml", EXAMPLE))
    for stranger in (None, bus.tls_context(), bus.tls_context(world.folder / "certificates", "wall")):
        with pytest.raises(OSError):
            site.dial(SCENE_PUBLISHES, bus.SUBSCRIBER, stranger).receive()
        with pytest.raises(OSError):
            site.dial(SCENE_COMMANDS, bus.REQUESTER, stranger).call("scene.edit", DOCK)
    assert not table.tangible(47)["docked"]

    # Nor does a host believe a scene that shows another installation's certificate.
    sounding = site.machines["sound"]
    sounding.write("certificates/ca.pem", (world.folder / "certificates/ca.pem").read_bytes())
    loader = site.start("sound")
    wait_for(lambda: "does not answer" in loader.status().get("loader", {}).get("problem", ""), "the report")
    assert loader.service("loader")["state"] == "starting"


def test_the_library_hands_out_only_what_the_scene_names(site):
    site.build(EXAMPLE).start("table", site.patch).wait_running()
    home = site.machines["table"]
    home.write("private.wav", "not in the scene")
    library = site.dial(LIBRARY_COMMANDS, bus.REQUESTER, bus.tls_context(home.folder / "certificates", "wall"))
    named = {"kind": 0, "folder": str(home.folder), "file": "swell.wav"}
    [file] = library.call("library.list", named)["files"]
    assert library.call("library.read", named | file)["data"] == (home.folder / "swell.wav").read_bytes()
    assert "does not name" in library.call("library.list", named | {"file": "private.wav"})["error"]
    assert "error" in library.call("library.read", named | {"sha256": "0" * 64})
    site.tables["table"].send("/tactus/delete", 24)
    wait_for(lambda: "error" in library.call("library.read", named | file), "the refusal")


def test_a_peer_of_another_protocol_version_is_refused_and_named(site):
    site.build(EXAMPLE).config = EXAMPLE.replace("certificates: certificates", "insecure: true")
    table = site.start("table", site.patch)
    ear, sounding = site.start_sounding("sound"), site.tables["sound"]
    assert "version 1" in site.dial(SCENE_COMMANDS, bus.REQUESTER, None).call("scene.edit", DOCK, version=2)["error"]
    table.stop()
    with on_network_of(site.machines["table"]):
        server = site.enter_context(socket.create_server((ADDRESSES["table"], SCENE_PUBLISHES)))
    server.settimeout(0.05)
    wires = []

    def named():
        with contextlib.suppress(OSError):
            wires.append(bus.Wire(site.enter_context(server.accept()[0]), bus.PUBLISHER))
        for wire in wires:
            with contextlib.suppress(OSError):
                wire.send("scene.snapshot", {"revision": 9, "tangibles": []}, version=2)
        return "another version" in sounding.status()["loader"].get("problem", "")

    wait_for(named, "the report")
    ear.wait_for(is_steady, "the same sound", seconds=0.5)


@pytest.mark.parametrize("old, new, host, cause", [
    ("", "", "sound", "tactus certs"), ("", "", "roof", "table, sound, wall"), ("[tracking, scene]", "[tracking]", "wall", "exactly one"),
    ("    address: 192.0.2.2\n", "", "wall", "hosts.sound.address"), ("[ui]", "[ui, loader]", "wall", "where audio does"),
    ("[ui]", "[piano]", "wall", 'tactus.yaml:25: hosts.wall.services: "piano"')])
def test_a_wrong_set_of_hosts_is_refused_before_anything_starts(old, new, host, cause):
    with Machine() as machine:
        config = machine.write("tactus.yaml", EXAMPLE.replace(old, new))
        assert cause in machine.tactus("play", "--config", config, "--host", host, status=1, timeout=60).stderr


def test_certs_keeps_what_exists_and_adds_a_host(world):
    world.tactus("certs", "--config", world.write("tactus.yaml", EXAMPLE))
    before = {path: path.read_bytes() for path in (world.folder / "certificates").iterdir()}
    output = world.tactus("certs", "--config", world.write("tactus.yaml", EXAMPLE + "  foyer: {services: [ui]}\n")).stdout
    assert output.count("made") == 1 and "foyer.pem" in output
    assert all(path.read_bytes() == content and path.stat().st_mode & 0o077 == 0 for path, content in before.items())
