"""`tactus save` and `tactus convert`."""

import shutil
import signal
import xml.etree.ElementTree as ElementTree
import zipfile

import numpy as np
import pytest

from support.files import players, tone, tones_in, zipped
from support.patches import hardlink, oscillator, patch, tangible
from support.table import Table
from support.world import DEMO, TACTUS, shared_file

STRANGE = patch(
    "<!-- the lead -->", oscillator(47, 0, "-0.600", "<glow level='3'>warm &amp; low</glow>", hardlink(-1), aura="é"),
    tangible("Theremin", 3, 0.5, 0.5, "<antenna/>", reach=2), tangible("Filter", 9, 2, 0.9, docked=1), *players("a.wav"),
).replace("<tangibles>", "<stage lights='on'/><tangibles>")


def canonical(path):
    return ElementTree.canonicalize(from_file=path, with_comments=True)


def essence(scene):
    return {key: scene[key] for key in ("name", "authors", "background", "tangibles", "connections")}


def entries(path):
    with zipfile.ZipFile(path) as archive:
        assert archive.testzip() is None
        return sorted(archive.namelist())


def files_in(folder):
    return sorted(str(each.relative_to(folder)) for each in folder.rglob("*") if each.is_file())


def start(world, *arguments):
    table = Table(world, *arguments, wait=False)
    table.wait_running("scene")
    return table


@pytest.mark.parametrize("source", [lambda: DEMO, lambda: shared_file("Loopdemo.rtp")], ids=["demo", "Loopdemo"])
def test_there_and_back_gives_the_same_text_scene_and_render(world, source):
    world.tactus("convert", source(), "there.rtz")
    world.tactus("convert", "there.rtz", "back.rtp")
    assert canonical(world.folder / "back.rtp") == canonical(source())
    heard = world.render(source(), 2)
    assert np.abs(heard).max() > 0.05
    for saved in ("there.rtz", "back.rtp"):
        assert essence(world.inspect(saved)) == essence(world.inspect(source()))
        assert np.array_equal(world.render(saved, 2), heard)


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_what_is_not_understood_is_kept_and_written_as_utf8(world, encoding):
    world.tactus("convert", world.write("in.rtp", STRANGE.encode(encoding)), "out.rtp")
    assert canonical(world.folder / "out.rtp") == canonical(world.write("clean.rtp", STRANGE))
    assert 'aura="é"' in (world.folder / "out.rtp").read_text("utf-8")


def test_the_table_saves_its_edits_and_the_rest_even_after_a_restart(world):
    world.write("library/a.wav", tone(400))
    source = world.write("set/in.rtp", STRANGE)
    table = start(world, source, "--library", "library")
    for edit in (("set", 47, "midifreq", 50.25), ("place", 9, 0.1, -0.3, 40), ("link", 47, -1, 0), ("link", 47, 9, 1),
                 ("set", 9, "envelope.attack", 30), ("set", 20, "loop.2.beats", 3), ("mute", 9, 1)):
        table.send(f"/tactus/{edit[0]}", *edit[1:])
    source.unlink()
    table.signal("scene", signal.SIGKILL)
    live = essence(table.scene())
    for name in ("out.rtp", "out.rtz"):
        assert world.tactus("save", name).stderr == ""
        assert essence(world.inspect(name)) == live
    text = (world.folder / "out.rtp").read_text()
    for kept in ("<!-- the lead -->", 'y="-0.600"', "warm &amp; low", '<antenna/>', 'reach="2"', '<stage lights="on"/>'):
        assert kept in text
    assert entries(world.folder / "out.rtz") == ["out/a.wav", "out/out.rtp"]


def test_a_failed_save_or_load_leaves_the_table_playing(world):
    table = start(world, world.patch(oscillator()))
    before = table.scene()
    assert "nowhere/set.rtz: cannot write" in world.tactus("save", "nowhere/set.rtz", status=1).stderr
    assert ".rtp" in world.tactus("save", "set.txt", status=2).stderr
    for name, content in {"empty.rtp": "", "cut.rtp": STRANGE[:200], "page.rtp": "<html/>", "cut.rtz": b"PK\3\4"}.items():
        assert name in world.tactus("load", world.write(name, content), status=1).stderr
    assert "gone.rtp" in world.tactus("load", "gone.rtp", status=1).stderr
    assert table.scene() == before and table.service("scene")["restarts"] == 0


def test_saving_needs_a_table(world):
    assert "no table is running" in world.tactus("save", "set.rtp", status=1).stderr


def scattered(world):
    """A patch whose six sounds lie all over, most of them under one name."""
    for hz, name in {300: "home/set/kick.wav", 400: "home/set/KICK.wav", 500: "home/kick.wav", 600: "far/kick.wav",
                     700: "library/Samples/Drums/kick.wav", 800: "library/deep/down/Snäre.wav"}.items():
        world.write(name, tone(hz))
    world.write("library/wood.png", b"a picture")
    names = ["kick.wav", "KICK.wav", "../kick.wav", world.folder / "far/kick.wav", "drums\\kick.wav", "C:\\x\\snäre.wav"]
    text = patch(*players(*map(str, names)))
    return world.write("home/set/set.rtp", text.replace("<tangibles>", '<background texture="wood.png"/><tangibles>'))


@pytest.mark.parametrize("steps", [["set.rtz"], ["set.rtz", "again.rtz"], ["set.rtz", "back.rtp"]], ids=" to ".join)
def test_an_archive_plays_on_a_machine_that_has_nothing_else(world, steps):
    source = scattered(world)
    heard = world.render(source, 0.3, library="library")
    assert tones_in(heard) == [300, 400, 500, 600, 700, 800]
    (world.folder / "out").mkdir()
    assert "is saved as" in world.tactus("convert", source, f"out/{steps[0]}", "--library", "library").stderr
    for folder in ("home", "far", "library"):
        shutil.rmtree(world.folder / folder)
    for before, after in zip(steps, steps[1:]):
        world.tactus("convert", f"out/{before}", f"out/{after}")
        (world.folder / "out" / before).unlink()
        shutil.rmtree(world.folder / "state/tactus")
    for decoy in ("kick.wav", "Drums/kick.wav", "Snäre.wav"):
        world.write(f"decoys/{decoy}", tone(1500))
    assert np.array_equal(world.render(f"out/{steps[-1]}", 0.3, library="decoys"), heard)
    folder = world.folder / world.inspect(f"out/{steps[-1]}")["folder"]
    assert [each.read_bytes() for each in folder.rglob("wood.png")] == [b"a picture"]


def test_a_patch_saved_elsewhere_takes_along_only_what_it_would_not_find(world):
    source = scattered(world)
    (world.folder / "out").mkdir()
    world.tactus("convert", source, "out/set.rtp", "--library", "library")
    copies = files_in(world.folder / "out")
    assert not any("Snäre" in name or "wood" in name for name in copies)
    heard = world.render(source, 0.3, library="library")
    world.tactus("convert", source, "out/set.rtp", "--library", "library")
    assert files_in(world.folder / "out") == copies
    shutil.rmtree(world.folder / "home")
    assert np.array_equal(world.render("out/set.rtp", 0.3, library="library"), heard)


def test_saving_in_place_copies_nothing(world):
    source = scattered(world)
    before = canonical(source), files_in(world.folder / "home")
    world.tactus("convert", source, source, "--library", "library")
    assert (canonical(source), files_in(world.folder / "home")) == before


def test_patches_saved_into_one_folder_keep_their_own_sounds(world):
    (world.folder / "out").mkdir()
    for hz in (300, 400, 500):
        world.write("in.rtz", zipped({"in.rtp": patch(*players("kick.wav")), "in/kick.wav": tone(hz)}))
        world.tactus("convert", "in.rtz", f"out/{hz}.rtp")
    assert [tones_in(world.render(f"out/{hz}.rtp", 0.3)) for hz in (300, 400, 500)] == [[300], [400], [500]]


def test_a_missing_sample_keeps_its_name_and_is_reported(world):
    result = world.tactus("convert", world.patch(*players("lost/pad.wav")), "set.rtz")
    assert 'patch.rtp:5: Loop 20: "lost/pad.wav" not found' in result.stderr
    assert world.inspect("set.rtz")["tangibles"][1]["loop"][0]["filename"] == "lost/pad.wav"


@pytest.mark.parametrize("name", ["out/set.rtp", "out/set.rtz"])
def test_a_save_that_runs_out_of_room_leaves_the_old_file_whole(world, name):
    noise = np.random.default_rng(1).bytes(100000).hex()
    old = world.write(name, "the old one")
    result = world.run("sh", "-c", 'trap "" XFSZ; ulimit -f 16; exec "$@"', "sh",
                       TACTUS, "convert", world.patch(f"<!-- {noise} -->"), name, status=1)
    assert "cannot write" in result.stderr
    assert old.read_text() == "the old one" and files_in(old.parent) == [old.name]
