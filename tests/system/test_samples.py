"""Finding sample files, and decoding them."""

import os
import struct

import numpy as np
import pytest

from support import sound
from support.files import FORMATS, players, tone, tones_in, write_sound
from support.table import Table
from support.world import wait_for

SEARCH_ORDER = ["set/Loops/a.wav", "set/Samples/Loops/a.wav", "set/Soundfonts/Loops/a.wav", "one/Loops/a.wav",
                "one/Samples/Loops/a.wav", "two/Soundfonts/Loops/a.wav", "set/x/Loops/a.wav", "set/a.wav", "one/x/a.wav",
                "two/x/y/a.wav"]


def test_places_are_searched_in_order(world):
    path = world.patch(*players("Loops/a.wav"), name="set/set.rtp")
    config = world.write("c.yaml", "library: [one, two]")
    for index, name in enumerate(SEARCH_ORDER):
        world.write(name, tone(300 + 100 * index))
    for index, name in enumerate(SEARCH_ORDER):
        assert tones_in(world.render(path, 0.3, config=config)) == [300 + 100 * index], name
        (world.folder / name).unlink()
    assert '"Loops/a.wav" not found' in world.inspect(path)["warnings"][0]


@pytest.mark.parametrize("named, stored", [
    ("My Loops\\Big Pad.wav", "My Loops/Big Pad.wav"),
    ("my loops/BIG PAD.WAV", "samples/My Loops/Big Pad.wav"),
    ("CAFÉ.wav", "cafe\u0301.wav"),
    ("café.wav", os.fsdecode(b"caf\xe9.wav")),
    ("C:\\Users\\ann\\Loops\\pad.wav", "old/loops/pad.wav"),
    ("/var/mobile/Documents/pad.wav", "pad.wav"),
    ("../Pads/PAD.wav", "../pads/pad.wav"),
])
def test_names_are_found_as_people_write_them(world, named, stored):
    path = world.patch(*players(named), name="set/set.rtp")
    world.write(f"set/{stored}", tone(400))
    assert tones_in(world.render(path, 0.3)) == [400]


def test_a_name_that_fits_two_files_is_reported(world):
    world.write("b/pad.wav", tone(500))
    world.write("a/pad.wav", tone(400))
    path = world.patch(*players("pad.wav"))
    assert "ambiguous" in world.inspect(path)["warnings"][0]
    assert tones_in(world.render(path, 0.3)) == [400]


def test_links_are_followed_but_not_in_circles(world):
    world.write("disk/pad.wav", tone(400))
    path = world.patch(*players("pad.wav", "a/" * 60 + "lost.wav"), name="set/set.rtp")
    for name, target in {"a": ".", "A": ".", "self": "self", "mounted": "../disk"}.items():
        (path.parent / name).symlink_to(target)
    os.mkfifo(path.parent / "lost.wav")
    assert ["lost.wav" in each for each in world.inspect(path)["warnings"]] == [True]


def test_a_running_table_finds_a_file_that_arrives_later(world):
    world.write("library/x/other.wav", tone(300))
    path = world.patch(*players("pad.wav"), name="set/set.rtp")
    table = Table(world, path, "--library", "library", wait=False)
    table.wait_running("scene", "loader")
    wait_for(lambda: table.scene()["warnings"], "the warning")
    world.write("library/x/y/Pad.wav", tone(400))
    world.tactus("load", path)
    wait_for(lambda: table.status()["loader"]["ready"] == 1 and not table.scene()["warnings"], "the sample")


def shapes(kind):
    if kind == "opus":
        return [(8000, 1), (24000, 2), (48000, 6)]
    return [(8000, 1), (22050, 2), (44100, 2)] if kind == "mp3" else [(11025, 1), (44100, 2), (96000, 6)]


@pytest.mark.parametrize("kind, rate, channels", [(kind, *shape) for kind in FORMATS for shape in shapes(kind)])
def test_each_format_plays_at_its_pitch_and_level(world, kind, rate, channels):
    frames = np.zeros((rate, channels))
    for channel, hz in enumerate((440, 660)[:channels]):
        frames[:, channel] = sound.sine(hz, 1, rate=rate)
    name = write_sound(world.folder / f"tone.{kind}", kind, frames, rate).name
    world.wav("plain.wav", sound.sine(440, 1))
    level = sound.level_at(world.render(players("plain.wav"), 0.8)[9600:, 0], 440)
    result = world.tactus("render", world.patch(*players(name)), "-o", "o.wav", "--seconds", 0.8)
    assert result.stderr == ""
    heard = sound.read_wav(world.folder / "o.wav")[9600:]
    for channel, hz in enumerate((440, 440 if channels == 1 else 660)):
        assert sound.cents(sound.pitch(heard[:, channel]), hz) == pytest.approx(0, abs=1)
        assert sound.db(sound.level_at(heard[:, channel], hz) / level) == pytest.approx(0, abs=1)


def render_beside_a_good_one(world, name):
    world.write("good.wav", tone(400))
    result = world.tactus("render", world.patch(*players(name, "good.wav")), "-o", "o.wav", "--seconds", 0.3)
    heard = sound.read_wav(world.folder / "o.wav")
    assert 400 in tones_in(heard) and np.isfinite(heard).all()
    return result.stderr, heard


@pytest.mark.parametrize("kind", ["16.wav", "flac", "ogg", "opus", "aiff", "mp3"])
@pytest.mark.parametrize("kept", [0, 20])
def test_a_file_cut_before_its_sound_is_a_named_error_and_the_rest_plays(world, kind, kept):
    path = write_sound(world.folder / f"bad.{kind}", kind, sound.sine(700, 1)[:, None], 48000)
    path.write_bytes(path.read_bytes()[:kept])
    message, _ = render_beside_a_good_one(world, path.name)
    assert f'Loop 20: sample "{path.name}" cannot be played: it is damaged' in message


@pytest.mark.parametrize("kind", ["16.wav", "flac", "ogg", "opus", "aiff", "mp3"])
def test_a_file_cut_within_its_sound_plays_what_is_left_and_says_so(world, kind):
    hiss = np.random.default_rng(1).normal(0, 0.005, 480000)
    path = write_sound(world.folder / f"cut.{kind}", kind, (sound.sine(700, 10) + hiss)[:, None], 48000)
    path.write_bytes(path.read_bytes()[:path.stat().st_size // 2])
    message, heard = render_beside_a_good_one(world, path.name)
    assert tones_in(heard) == [400, 700]
    assert f'"{path.name}" is damaged or cut short' in message


def test_what_is_not_a_number_in_a_float_file_is_silence(world):
    world.wav("nan.wav", [np.nan, np.inf, -np.inf, 1e30] * 1000)
    assert tones_in(render_beside_a_good_one(world, "nan.wav")[1]) == [400]


def long_wav(world, minutes, rate=8000):
    """Silence, in a file with a hole, after a second of tone."""
    size = minutes * 60 * rate * 2
    header = struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", size + 36, b"WAVEfmt ", 16, 1, 1, rate, rate * 2, 2, 16, b"data", size)
    path = world.write("long.wav", header + (sound.sine(700, 1, rate=rate) * 32767).astype("<i2").tobytes())
    os.truncate(path, len(header) + size)
    return path.name


def test_an_hour_plays_and_more_than_two_are_refused(world):
    assert tones_in(render_beside_a_good_one(world, long_wav(world, 61))[1]) == [400, 700]
    assert "the limit at its rate is 120 minutes" in render_beside_a_good_one(world, long_wav(world, 121))[0]
