"""`tactus render`: stems, file formats and progress."""

import os
import pty
import signal

import numpy as np
import pytest

from support import sound
from support.patches import oscillator, sequencer, tangible
from support.world import TACTUS, wait_for

CHAINS = [oscillator(47, 0, -0.6), sequencer(6, 0, -0.8, [1, 0] * 8), tangible("Delay", 10, 0, -0.3, delay=0.6, fb=0.5),
          oscillator(48, 0, 0.7, midifreq=45), oscillator(49, 0.8, 0, midifreq=81, docked=1),
          oscillator(50, -0.8, 0.3, muted=1), tangible("Volume", 1, 2, 2, volume=70, docked=1)]


def read_any(world, path):
    """Decodes a file by looping it once through the engine."""
    player = tangible("Loop", 24, 0.5, 0, f'<loop filename="{path}" beats="0" order="0"/>', amp=1)
    return world.render([player, tangible("Volume", 1, 2, 2, volume=100)], 1)


def test_stems_sum_to_the_mix_through_every_kind_of_edit(world):
    events = ["0.3 /tactus/place 49 0.8 0 0", "0.6 /tactus/mute 48 1", "0.9 /tactus/set 1 volume 40",
              "1.2 /tactus/dock 10", "1.5 /tactus/mute 48 0", "1.7 /tactus/dock 49"]
    mix = world.render(CHAINS, 2.0005, events, stems="new/stems")
    stems = {each.name: sound.read_wav(each) for each in (world.folder / "new/stems").iterdir()}
    assert sorted(stems) == ["Delay-10.wav", "Oscillator-47.wav", "Oscillator-48.wav", "Oscillator-49.wav"]
    assert sound.peak(sum(stems.values()) - mix) < 1e-6
    assert sound.pitch(stems["Oscillator-48.wav"][:24000, 0]) == pytest.approx(110, abs=0.1)
    assert sound.peak(stems["Oscillator-49.wav"][:14300]) == 0 < sound.peak(stems["Oscillator-49.wav"][15000:16000])
    assert np.array_equal(mix, world.render(CHAINS, 2.0005, events))


def test_stems_come_before_the_limiter_and_need_no_mix(world):
    loud = world.patch(*(oscillator(40 + i, 0.3 * i - 0.45, 0.7, amp=1) for i in range(4)))
    world.tactus("render", loud, "--stems", "stems", "--seconds", 0.5, "--channels", 1)
    stems = [sound.read_wav(each) for each in (world.folder / "stems").iterdir()]
    assert [each.shape for each in stems] == [(24000, 1)] * 4 and sound.peak(sum(stems)) > 2


@pytest.mark.parametrize("name, magic, tolerance", [("mix.flac", b"fLaC", 1e-5), ("mix.OGG", b"OggS", 0.02)])
def test_the_format_follows_the_extension(world, name, magic, tolerance):
    wanted = world.render([oscillator()], 2)
    world.tactus("render", "patch.rtp", "-o", name, "--seconds", 2, "--stems", "stems")
    for path in (name, f"stems/Oscillator-47.{name[4:].lower()}"):
        assert (world.folder / path).read_bytes()[:4] == magic
        assert sound.peak((read_any(world, path) - wanted[:48000])[4000:]) < tolerance


def test_a_format_that_cannot_be_written_is_refused(world):
    render = ["render", world.patch(oscillator()), "--seconds", 1, "-o"]
    assert ".wav, .flac or .ogg" in world.tactus(*render, "mix.aac", status=2).stderr
    assert "8 channels" in world.tactus(*render, "mix.flac", "--channels", 10, status=1).stderr
    assert not list(world.folder.glob("*mix*")) + list(world.folder.glob(".tactus*"))


def test_a_long_render_shows_progress_on_a_terminal_and_stops_cleanly(world):
    ours, theirs = pty.openpty()
    (world.folder / "out").mkdir()
    render = world.start(TACTUS, "render", world.patch(oscillator()), "-o", "out/long.flac", "--seconds", 600000, stderr=theirs)
    shown = []
    wait_for(lambda: shown.append(os.read(ours, 100)) or b"%" in b"".join(shown), "a percentage")
    render.send_signal(signal.SIGINT)
    assert render.wait(30) == -signal.SIGINT and list((world.folder / "out").iterdir()) == []
    os.close(ours)
    os.close(theirs)
    assert world.tactus("render", "patch.rtp", "-o", "/dev/null", "--seconds", 3000).stderr == ""
