"""The Input."""

import numpy as np
import pytest

from support import sound
from support.patches import envelope, tangible
from support.pipewire import Daemon
from support.rigs import SOURCE, TEMPO, left, noise, sequence
from support.table import Table
from support.world import wait_for


def line_in(*children, **attributes):
    return tangible("Input", SOURCE, 0, -0.6, *children, **attributes)


def test_the_input_plays_both_ports_at_its_gain(world):
    played = np.stack([noise(1, seed=1), noise(1, seed=2)], axis=1)
    heard = world.render([line_in(amp=0.5)], 1.2, input=world.wav("in.wav", played))
    assert heard[64:48064] == pytest.approx(played / 2, abs=1e-7)
    assert sound.peak(heard[48064:]) == 0


def test_notes_gate_the_input_by_its_envelope(world):
    chain = [TEMPO, line_in(envelope(50, 0, 1, 20), amp=1), sequence(SOURCE, [2], duration=1)]
    heard = left(world, chain, 0.5, input=world.wav("in.wav", np.full(48000, 0.5)))
    assert list(np.flatnonzero(heard)[[0, -1]]) == pytest.approx([12000, 18000 + 960], abs=2)
    assert heard[[13200, 16000, 18480]] == pytest.approx([0.25, 0.5, 0.25], abs=0.002)


def test_an_input_file_at_another_rate_is_refused(world):
    result = world.tactus("render", world.patch(line_in()), "-o", "out.wav", "--seconds", 1,
                          "--input", world.wav("in.wav", noise(0.1), 44100), status=1)
    assert "in.wav" in result.stderr and "44100" in result.stderr


def test_the_source_is_linked_and_heard_only_while_an_input_is_on_the_table(world):
    daemon = Daemon(world)
    ear = daemon.listen()
    world.start("pw-play", "--target", 0, "-P", "{ node.name = singer adapter.auto-port-config = { mode = dsp } }",
                world.wav("song.wav", np.tile(sound.sine(1000, 1, 0.4), 60)))
    table = Table(world, world.patch(tangible("Input", 20, docked=1, amp=0.5)), config="audio: {source: singer}")
    assert "singer" not in daemon.links()
    table.send("/tactus/place", 20, 0.5, 0, 0)
    ear.wait_for(lambda heard: abs(sound.level_at(heard, 1000) - 0.2) < 0.002, "the source")
    table.send("/tactus/dock", 20)
    wait_for(lambda: "singer" not in daemon.links(), "the source to be let go")
