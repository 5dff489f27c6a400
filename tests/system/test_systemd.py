"""The table as systemd sees it: notifications, the journal, and the units' restrictions."""

import itertools
import os
import signal
import socket
import sys
from pathlib import Path

import pytest

from support import sound
from support.confine import read_unit
from support.patches import loop, oscillator
from support.pipewire import Daemon
from support.started import StartedTable, environment_of
from support.table import Table
from support.world import BUILD, ROOT, TACTUS, wait_for

UNIT = BUILD / "deploy/systemd/tactus.service"


class Manager:
    """The receiving end of sd_notify(3)."""

    def __init__(self, world, watchdog_seconds=None):
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(str(world.folder / "notify"))
        self.socket.setblocking(False)
        self.env = {"NOTIFY_SOCKET": str(world.folder / "notify")}
        if watchdog_seconds:
            self.env["WATCHDOG_USEC"] = str(round(watchdog_seconds * 1e6))
        self.lines = []

    def heard(self):
        try:
            while True:
                self.lines += self.socket.recv(65536).decode().split("\n")
        except BlockingIOError:
            return self.lines

    def wait_for(self, line, times=1):
        wait_for(lambda: self.heard().count(line) >= times, line)

    def status(self):
        return next((line for line in reversed(self.heard()) if line.startswith("STATUS=")), "")


def test_ready_comes_once_when_it_plays_and_stopping_when_it_ends(world):
    Daemon(world)
    manager = Manager(world)
    table = Table(world, world.patch(oscillator()), env=manager.env, wait=False)
    manager.wait_for("READY=1")
    assert {each["state"] for each in table.status()["services"]} == {"running"}
    assert manager.status() == "STATUS=playing"
    table.signal("scene", signal.SIGKILL)
    table.process.terminate()
    manager.wait_for("STOPPING=1")
    assert table.process.wait(30) == 0
    assert [line for line in manager.heard() if not line.startswith("STATUS=")] == ["READY=1", "STOPPING=1"]


def test_waiting_for_pipewire_is_ready_and_the_status_follows(world):
    manager = Manager(world)
    Table(world, world.patch(), env=manager.env, wait=False)
    manager.wait_for("READY=1")
    assert "audio: waiting for PipeWire" in manager.status()
    Daemon(world)
    wait_for(lambda: manager.status() == "STATUS=playing", "the status")


def test_a_table_that_cannot_start_is_never_ready(world):
    manager = Manager(world)
    table = Table(world, world.write("bad.rtp", "hello"), env=manager.env, wait=False)
    manager.wait_for("STOPPING=1")
    assert table.process.wait(30) == 1 and "READY=1" not in manager.heard()


def test_a_name_in_the_status_stays_on_its_line(world):
    Daemon(world)
    manager = Manager(world)
    Table(world, world.patch(), "--sink", "left\nMAINPID=1", env=manager.env, wait=False)
    wait_for(lambda: "left MAINPID=1" in manager.status(), "the status")
    assert "MAINPID=1" not in [line[:9] for line in manager.heard()]


def test_only_the_launcher_feeds_the_watchdog(world):
    Daemon(world)
    manager = Manager(world, watchdog_seconds=0.4)
    table = StartedTable(world, TACTUS, "play", world.patch(), env=manager.env, wait=False)
    manager.wait_for("READY=1")
    manager.wait_for("WATCHDOG=1", times=manager.lines.count("WATCHDOG=1") + 5)
    for pid in table.pids():
        assert not {"NOTIFY_SOCKET", "WATCHDOG_USEC"} & set(environment_of(pid))
    manager.socket.close()
    table.stop()


def test_lines_for_the_journal_carry_their_priority(world):
    Daemon(world)
    journal, stream = socket.socketpair()
    identity = os.fstat(stream.fileno())
    with journal, stream:
        table = StartedTable(world, TACTUS, "play", world.patch(), stderr=stream,
                             env={"JOURNAL_STREAM": f"{identity.st_dev}:{identity.st_ino}"})
        stream.close()
        table.signal("loader", signal.SIGKILL)
        table.stop()
        lines = journal.makefile().read().splitlines()
    assert "<4>tactus: warning: loader was killed by SIGKILL; restarting it" in lines
    assert any(line.startswith("<6>tactus: playing") for line in lines)
    assert all(line[0] == "<" and line[2] == ">" for line in lines)


def confined(*command):
    return sys.executable, ROOT / "tests/support/confine.py", UNIT, *command


def test_the_restrictions_bite(world):
    assert world.run(*confined("chroot", "/", "true"), status=None).returncode == -signal.SIGSYS


def test_it_plays_and_saves_under_the_units_restrictions(world):
    ear = Daemon(world).listen()
    free = Table(world, world.patch())
    realtime = free.status()["audio"]["realtime"]
    free.stop()
    world.wav("tone.wav", sound.sine(1000, 1.875))
    table = StartedTable(world, *confined(TACTUS, "play", world.patch(loop(24, 0, -0.6, ("tone.wav", 4)))))
    ear.wait_for(lambda left: sound.peak(left) > 0.1, "the loop, through shared memory")
    table.send("/tactus/place", 24, 0.5, 0, 0)
    world.tactus("save", "set.rtz")
    assert [each["x"] for each in world.inspect("set.rtz")["tangibles"] if each["id"] == 24] == [0.5]
    status = table.status()
    assert status["healthy"] and status["audio"]["realtime"] == realtime
    assert [each["restarts"] for each in status["services"]] == [0] * len(status["services"])
    assert all("Seccomp:\t2" in Path(f"/proc/{pid}/status").read_text() for pid in table.pids())
    table.stop()
    assert "SIGSYS" not in table.log()


def test_a_kiosk_is_ready_before_its_screen_and_fills_it_when_it_comes(world):
    Daemon(world)
    examples = ROOT / "deploy/examples"
    number = next(each for each in itertools.count(1000 + os.getpid() % 10000) if not Path(f"/tmp/.X{each}-lock").exists())
    drop_in = read_unit(examples / "kiosk-display.conf")["Environment"].replace("%h", str(world.folder))
    manager = Manager(world)
    env = dict(each.split("=") for each in drop_in.split()) | manager.env | {"DISPLAY": f":{number}"}
    table = StartedTable(world, *confined(TACTUS, "play", world.patch(), "--config", examples / "kiosk.yaml"),
                         env=env, wait=False)
    manager.wait_for("READY=1")
    assert "ui: " in manager.status() and table.service("audio")["state"] == "running"
    world.start("Xvfb", f":{number}", "-screen", "0", "640x400x24", "-nolisten", "tcp")
    wait_for(lambda: manager.status() == "STATUS=playing", "the window")
    assert (table.status()["ui"]["width"], table.status()["ui"]["height"]) == (640, 400)
    table.stop()
    assert "SIGSYS" not in table.log()


@pytest.mark.parametrize("setting, item", [("LimitRTPRIO", "rtprio"), ("LimitMEMLOCK", "memlock")])
def test_the_limits_file_grants_what_the_unit_asks(setting, item):
    asked = read_unit(UNIT)[setting].replace("infinity", "unlimited")
    assert f"@audio - {item} {asked}" in (ROOT / "deploy/systemd/limits.conf").read_text().splitlines()
