"""./run, as someone who has just cloned the project calls it."""

import signal
from pathlib import Path

import pytest

from support.patches import oscillator
from support.pipewire import SINK, Daemon
from support.started import StartedTable, environment_of
from support.world import ROOT, is_alive, wait_for


@pytest.fixture
def temporary(world):
    """The folder in which a private PipeWire gets its own."""
    folder = world.folder / "tmp"
    folder.mkdir()
    world.env["TMPDIR"] = str(folder)
    return folder


def processes_with(temporary):
    """Everything that ./run has started, found by the TMPDIR that it inherited: {pid: name}."""
    found = {}
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            if environment_of(entry.name).get("TMPDIR") == str(temporary) and is_alive(entry.name):
                found[int(entry.name)] = (entry / "comm").read_text().strip()
        except OSError:
            pass
    return found


def wait_until_nothing_is_left(temporary):
    wait_for(lambda: not processes_with(temporary) and not list(temporary.iterdir()), "everything to go")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_without_pipewire_a_private_one_lasts_as_long_as_the_table(world, temporary, ending):
    table = StartedTable(world, ROOT / "run")
    assert table.scene()["name"] == "Demo" and table.status()["audio"]["sink"] == SINK
    assert "starts a private one" in table.log() and "tactus snapshot -o" in table.log()
    assert "pipewire" in processes_with(temporary).values()
    table.process.send_signal(ending)
    assert table.process.wait(30) == (0 if ending == signal.SIGINT else -ending)
    wait_until_nothing_is_left(temporary)


def test_a_running_pipewire_is_used_and_arguments_reach_play(world, temporary):
    daemon = Daemon(world)
    patch = world.patch(oscillator(midifreq=57), name="my set.rtp")
    table = StartedTable(world, ROOT / "run", patch.name, "--channels", 1)
    assert table.tangible(47)["params"]["midifreq"] == 57
    assert "tactus:out_1" in daemon.links() and "tactus:out_2" not in daemon.links()
    assert "private" not in table.log()


@pytest.mark.parametrize("argument, status", [("--no-such-option", 2), ("-h", 0), ("gone.rtp", 1)])
def test_a_call_that_ends_at_once_leaves_nothing(world, temporary, argument, status):
    table = StartedTable(world, ROOT / "run", argument, wait=False)
    assert table.process.wait(120) == status
    wait_until_nothing_is_left(temporary)
