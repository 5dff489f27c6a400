"""What the command says when it is asked, and when it is asked wrongly."""

import re

import pytest

from support.patches import oscillator, patch
from support.pipewire import Daemon
from support.table import Table
from support.world import World

BAD_PATCHES = {"missing": (None, "No such file"), "empty": ("", "empty"), "text": ("hello", "not a Reactable patch"),
               "truncated": (patch(oscillator())[:150], "truncated"), "other": ("<svg/>", "not a Reactable patch")}


def bad_patch(world, kind):
    content, cause = BAD_PATCHES[kind]
    return (world.folder / "bad.rtp" if content is None else world.write(f"{kind}/bad.rtp", content)), cause


def test_every_command_has_help(world):
    commands = re.findall(r"^  (\w+) ", world.tactus("--help").stdout, re.M)
    assert set(commands) >= {"play", "status", "scene", "send", "load", "restart", "stop", "inspect", "render"}
    for command in commands:
        assert world.tactus(command, "--help").stdout.startswith(f"Usage: tactus {command}")
        assert "--no-such-option" in world.tactus(command, "--no-such-option", status=2).stderr


@pytest.mark.parametrize("call", [
    "", "dance", "inspect", "inspect a b", "render a.rtp --seconds 1", "render a.rtp -o a.wav --seconds -1",
    "render a.rtp -o a.wav --seconds 1 --block 0", "render a.rtp -o a.wav --seconds 1 --rate 44100.5",
    "play --tuio-port 70000", "play --sink", "send /tactus/place 47 1", "send /tactus/dock one", "send /nowhere"])
def test_a_wrong_call_exits_with_2(world, call):
    result = world.tactus(*call.split(), status=2)
    assert result.stdout == "" and "help" in result.stderr


@pytest.mark.parametrize("call", ["status", "scene", "stop", "restart ui", "load a.rtp", "send /tactus/dock 1"])
def test_commands_that_need_a_table_say_so(world, call):
    assert "no table is running" in world.tactus(*call.split(), status=1).stderr


@pytest.mark.parametrize("kind", BAD_PATCHES)
def test_play_refuses_a_bad_patch_and_leaves_nothing(world, kind):
    path, cause = bad_patch(world, kind)
    table = Table(world, path, wait=False)
    assert table.process.wait(60) == 1
    assert str(path) in table.log() and cause in table.log()
    assert world.segments() == [] and not (world.folder / "state/tactus/state").exists()


def test_what_fails_on_a_running_table_leaves_its_scene_alone(world):
    Daemon(world)
    table = Table(world, world.patch(oscillator()))
    before = table.scene()
    for kind in BAD_PATCHES:
        path, cause = bad_patch(world, kind)
        error = world.tactus("load", path, status=1).stderr
        assert str(path) in error and cause in error
    for words, cause in [("/tactus/dock 9", "no tangible 9"), ("/tactus/set 47 subtype organ", "sine, saw"),
                         ("/tactus/set 47 amp loud", "not a number"), ("/tactus/link 47 47 1", "cannot connect"),
                         ("/tactus/note 9 60 100", "no tangible 9")]:
        assert cause in table.send(*words.split(), status=1).stderr
    assert 'no service "piano"' in world.tactus("restart", "piano", status=1).stderr
    second = Table(world, world.patch(name="second.rtp"), wait=False)
    assert second.process.wait(60) == 1
    assert f"already running (process {table.process.pid})" in second.log()
    assert table.scene() == before
    assert all(each["restarts"] == 0 for each in table.status()["services"])


def test_play_returns_to_the_last_state_else_the_demo(world):
    Daemon(world)
    table = Table(world)
    assert table.scene()["name"] == "Demo"
    world.tactus("load", world.patch(oscillator()))
    table.send("/tactus/place", 47, -0.25, -0.5, -30)
    edited = table.scene()
    table.stop()
    (world.folder / "patch.rtp").unlink()
    assert Table(world).scene() == edited


def test_two_tables_share_nothing(world):
    with World() as other:
        tables = []
        for each, note in ((world, 60), (other, 72)):
            Daemon(each)
            tables.append(Table(each, each.patch(oscillator(midifreq=note))))
        assert world.segments() and not set(world.segments()) & set(other.segments())
        assert [table.tangible(47)["params"]["midifreq"] for table in tables] == [60, 72]
        tables[1].stop()
        assert tables[0].status()["healthy"] and world.segments()
    for path in [world.folder / "run/tactus", *world.segments()]:
        assert path.stat().st_mode & 0o077 == 0
