"""tactus.yaml: the examples that ship, and what a mistake is told."""

import pytest

from support import sound
from support.patches import loop, tempo
from support.pipewire import Daemon
from support.table import Table
from support.world import ROOT

EXAMPLES = ROOT / "deploy/examples"


def loop_patch(world, name):
    return world.patch(tempo(120), loop(24, 0, -0.6, ("tone.wav", 4)), name=name)


def wait_for_tone(ear):
    ear.wait_for(lambda left: sound.peak(left) > 0.1 and abs(sound.pitch(left) - 1000) < 1, "the loop")


def test_the_laptop_example_plays_samples_from_the_music_folder(world):
    ear = Daemon(world).listen()
    world.wav("Music/tone.wav", sound.sine(1000, 2))
    table = Table(world, loop_patch(world, "sets/set.rtp"), "--config", EXAMPLES / "laptop.yaml",
                  env={"HOME": str(world.folder)})
    wait_for_tone(ear)
    assert table.status()["audio"]["quantum"] == 256


def test_the_kiosk_example_opens_its_exhibit_and_then_returns_to_the_last_scene(world):
    ear = Daemon(world).listen()
    world.wav("exhibit/samples/tone.wav", sound.sine(1000, 2))
    loop_patch(world, "exhibit/table.rtp")
    world.write("config/tactus/tactus.yaml", (EXAMPLES / "kiosk.yaml").read_text())
    table = Table(world, env={"HOME": str(world.folder)})
    wait_for_tone(ear)
    table.send("/tactus/dock", 24)
    table.stop()
    assert Table(world, env={"HOME": str(world.folder)}).tangible(24)["docked"]


@pytest.mark.parametrize("text, line, cause", [
    ("version: 1\n\n# a comment\nvolume: 11\n", 4, 'unknown key "volume"'),
    ("audio:\n  channels: 2\n  sinc: card\n", 3, 'unknown key "audio.sinc"'),
    ("\ufeffaudio:\r\n  channels: 2\r\nsound:\r\n  sink: card\r\n", 3, 'unknown key "sound"'),
    ("start_with: a.rtp\n", 1, 'unknown key "start_with"'),
    ("audio:\n  sink: a\n  sink: b\n", 3, "given twice"),
    ("tracking:\n\n  osc_port: 70000\n", 3, "from 1 to 65535"),
    ("library:\n  - a\n  - [b]\n", 3, "single value"),
    ("ui:\n  on_close: explode\n", 2, "quit|reopen"),
    ("audio:\n\tsink: a\n", 2, "not valid YAML"),
    ("version: 2\n", 1, "version 1"),
    ("audio:\n  channels: 2\n---\nvolume: 11\n", 3, "second document"),
    pytest.param("\nlibrary: " + "[" * 500000, 2, "levels deep", id="deep"),
])
def test_a_mistake_is_an_error_with_its_line(world, text, line, cause):
    path = world.write("config/tactus/tactus.yaml", text)
    table = Table(world, wait=False)
    assert table.process.wait(20) == 1
    assert f"{path}:{line}: " in table.log() and cause in table.log()
