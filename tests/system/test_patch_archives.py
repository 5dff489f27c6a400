"""Opening .rtz archives and patch directories, and the folder that archives are unpacked to."""

import re
import shutil
import signal
import struct
import zipfile
from pathlib import Path

import pytest

from support.files import players, tone, tones_in, zipped
from support.patches import patch
from support.table import Table
from support.world import TACTUS

PATCH = patch(*players("Loops/Café.wav"))
LITTER = {"__MACOSX/._Set.rtp": b"\0\5", "__MACOSX/Set/Café.wav": b"\0\5", "._Set.rtp": b"\0\5", ".DS_Store": b"\0",
          "Set.rtperf": "<performance/>"}


def archive(world, hz, name="Set.rtz"):
    return world.write(name, zipped({"Set.rtp": PATCH, "Set/Café.wav": tone(hz)}))


def shelved(world):
    return list((world.folder / "state/tactus/unpacked").glob("*"))


def refusal(world, content):
    message = world.tactus("inspect", world.write("bad.rtz", content).name, status=1).stderr
    assert message.startswith("tactus: bad.rtz") and shelved(world) == []
    return message


@pytest.mark.parametrize("patch_name, sample_name", [
    ("Set.rtp", "Set/Café.wav"),
    ("Other name.RTP", "Other name/Loops/Cafe\u0301.WAV"),
    ("Top/Set.rtp", "Top/Set/Café.wav"),
    ("Top\\Set.rtp", "Top\\Samples\\Loops\\Café.wav"),
    ("./Patches/Set.rtp", "./Samples/Loops/Café.wav"),
    ("Set.rtp/Set.rtp", "Set.rtp/Café.wav"),
])
def test_an_archive_plays_its_own_samples(world, patch_name, sample_name):
    path = world.write("Set.rtz", zipped(LITTER | {"Top/": "", patch_name: PATCH, sample_name: tone(400)}))
    assert world.inspect(path)["warnings"] == []
    assert tones_in(world.render(path, 0.3)) == [400]


def test_entry_names_in_the_old_zip_code_page_are_found(world):
    content = zipped({"Set.rtp": PATCH, "Set/Caf#.wav": tone(400)}).replace(b"Caf#.wav", "Café.wav".encode("cp437"))
    assert tones_in(world.render(world.write("Set.rtz", content), 0.3)) == [400]


def test_the_content_decides_the_format_not_the_name(world):
    assert tones_in(world.render(archive(world, 400, "zip.rtp"), 0.3)) == [400]
    assert world.inspect(world.write("text.rtz", PATCH))["name"] == "Test"


@pytest.mark.parametrize("inner", ["Live.rtp", "patch.rtp", "patch.xml"])
def test_a_patch_directory_opens_and_is_saved_into(world, inner):
    world.write(f"Live.rtp/{inner}", PATCH)
    world.write("Live.rtp/._Live.rtp", b"\0\5")
    world.write("Live.rtp/Samples/Loops/Café.wav", tone(400))
    assert tones_in(world.render("Live.rtp/", 0.3)) == [400]
    world.tactus("convert", archive(world, 500), "Live.rtp")
    assert tones_in(world.render("Live.rtp", 0.3)) == [500]


@pytest.mark.parametrize("name", ["../out.wav", "Set/../../out.wav", "..\\out.wav", "C:\\out.wav", "{folder}/out.wav"])
def test_an_entry_that_leads_outside_is_refused(world, name):
    content = zipped({"Set.rtp": PATCH, name.format(folder=world.folder): "x"})
    assert "leads outside" in refusal(world, content)
    assert list(world.folder.rglob("*out.wav")) == []


def test_a_link_in_an_archive_is_not_made(world):
    (world.folder / "elsewhere").mkdir()
    link = zipfile.ZipInfo("Loops")
    link.external_attr = 0o120777 << 16
    path = world.write("Set.rtz", zipped({"Set.rtp": PATCH, link: str(world.folder / "elsewhere"),
                                          "Loops/Café.wav": tone(400)}))
    assert "symbolic link" in world.inspect(path)["warnings"][0]
    assert list((world.folder / "elsewhere").iterdir()) == []


def stating(content, size):
    """Both headers of the archive's last entry state another unpacked size."""
    content = bytearray(content)
    struct.pack_into("<I", content, content.rindex(b"PK\3\4") + 22, size)
    struct.pack_into("<I", content, content.rindex(b"PK\1\2") + 24, size)
    return bytes(content)


def test_an_archive_that_would_inflate_too_far_is_refused(world):
    assert "too large unpacked" in refusal(world, stating(zipped({"Set.rtp": PATCH, "a.wav": "x"}), 1 << 30))
    assert "the limit is 128 MiB" in refusal(world, stating(zipped({"Set.rtp": PATCH}), 200 << 20))
    assert "damaged" in refusal(world, stating(zipped({"Set.rtp": PATCH + " " * (1 << 22)}), 100))
    assert "too many folders" in refusal(world, zipped({"Set.rtp": PATCH} | {f"{n}/{'a/' * 400}b": "" for n in range(200)}))


def test_an_entry_that_is_not_as_stated_is_passed_over_and_the_rest_plays(world):
    entries = {"Set.rtp": PATCH, "Set/Café.wav": tone(400), "Set/Café.wav/x": "x", "liar.wav": bytes(1 << 24)}
    path = world.write("Set.rtz", stating(zipped(entries), 100))
    assert [re.search('"(.*)"', each)[1] for each in world.inspect(path)["warnings"]] == ["Set/Café.wav/x", "liar.wav"]
    assert [each.name for each in shelved(world)[0].rglob("*") if each.is_file()] == ["Café.wav"]
    assert tones_in(world.render(path, 0.3)) == [400]


def test_an_archive_without_one_good_patch_is_refused(world):
    assert "truncated" in refusal(world, zipped({"Set.rtp": PATCH, "a.wav": tone(400)})[:-200])
    assert "no .rtp file" in refusal(world, zipped(LITTER))
    assert "no .rtp file" in refusal(world, zipped({}))
    assert "several patches (a.rtp, b.rtp)" in refusal(world, zipped({"a.rtp": PATCH, "b.rtp": PATCH}))
    assert "not a Reactable patch" in refusal(world, zipped({"Set.rtp": "<html/>"}))


def test_an_archive_replaced_under_the_same_name_plays_its_new_samples(world):
    assert tones_in(world.render(archive(world, 400), 0.3)) == [400]
    assert tones_in(world.render(archive(world, 500), 0.3)) == [500]


def test_files_lost_from_the_unpacked_folder_come_back(world):
    path = archive(world, 400)
    (Path(world.inspect(path)["folder"]) / "Set/Café.wav").write_bytes(b"")
    assert tones_in(world.render(path, 0.3)) == [400]


def test_several_processes_may_open_archives_at_once(world):
    paths = [archive(world, 300 + 100 * (n % 12), f"{n}.rtz") for n in range(24)]
    renders = [world.start(TACTUS, "render", path, "-o", f"{path}.wav", "--seconds", 0.1) for path in paths]
    assert [(each.wait(60), each.log.read_text()) for each in renders] == [(0, "")] * len(paths)


def test_offline_commands_work_when_the_state_and_cache_cannot_be_written(world):
    blocked = str(world.write("a file", "") / "below")
    (world.folder / "tmp").mkdir()
    world.env |= {"XDG_STATE_HOME": blocked, "XDG_CACHE_HOME": blocked, "TMPDIR": str(world.folder / "tmp")}
    assert tones_in(world.render(archive(world, 400), 0.3)) == [400]


def test_old_folders_are_pruned_but_never_the_tables(world):
    def open_others(first_hz):
        for hz in range(first_hz, first_hz + 12):
            world.inspect(archive(world, hz, "other.rtz"))
        assert len(shelved(world)) <= 10

    path = archive(world, 400)
    table = Table(world, path, wait=False)
    table.wait_running("scene", "loader")
    path.unlink()
    table.signal("scene", signal.SIGKILL)
    open_others(1000)
    table.stop()
    shutil.rmtree(world.folder / "run/tactus")
    open_others(2000)
    table = Table(world, wait=False)
    table.wait_running("scene", "loader")
    assert table.scene()["warnings"] == []
    world.tactus("save", "again.rtz")
    assert tones_in(world.render("again.rtz", 0.3)) == [400]
