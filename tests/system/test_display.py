"""The real window under Xvfb, and snapshots."""

import re
import signal
import time

import numpy as np
import pytest
import yaml
from PIL import Image

from support import banks, sound
from support.desktop import close_window, drop_file
from support.hands import ARC_DEGREES, ARC_RADIUS, TRAY_RADIUS, Cursor, Mouse, polar, windowed_table
from support.patches import element, hardlink, loop, oscillator, patch, tangible
from support.world import wait_for

TONE, LOOP = (0, -0.6), (-0.6, 0)


def playground(world):
    return world.patch(oscillator(47, *TONE), loop(24, *LOOP), tangible("Filter", 8, docked=1))


def wait_param(table, id, name, value, tolerance=1e-3):
    wait_for(lambda: table.tangible(id)["params"][name] == pytest.approx(value, abs=tolerance), f"{name} at {value}")


@pytest.mark.parametrize("kind", [Mouse, Cursor])
def test_a_hand_plays_the_table(world, kind):
    table = windowed_table(world, playground(world))
    hand = kind(table)
    hand.drag(polar(TRAY_RADIUS, 315), (0.6, -0.3), (0.5, 0.4))
    wait_for(lambda: table.tangible(8)["y"] == pytest.approx(0.4, abs=0.01), "the filter to leave the dock")
    assert (8, -1) in table.connections()
    hand.turn(TONE, 3)
    wait_param(table, 47, "midifreq", 72)
    hand.drag(*[polar(ARC_RADIUS, (0.5 - level) * ARC_DEGREES, TONE) for level in (0.25, 0.5, 0.8)])
    wait_param(table, 47, "amp", 0.8, 0.03)
    hand.drag((-0.15, -0.3), (0.15, -0.3))
    wait_for(lambda: table.tangible(47)["muted"], "the cut")
    hand.drag(polar(ARC_RADIUS, 180 + ARC_DEGREES / 8, LOOP))
    wait_param(table, 24, "sample", 2)
    hand.undo()
    wait_param(table, 24, "sample", 0)
    assert table.tangible(47)["muted"]
    table.signal("ui", signal.SIGKILL)
    for _ in range(4):
        table.send("/tactus/undo")
    assert table.tangible(8)["docked"] and table.tangible(47)["params"]["midifreq"] == 69
    table.send("/tactus/redo")
    assert not table.tangible(8)["docked"]


def test_a_held_mute_ends_with_the_display_that_held_it(world):
    table = windowed_table(world, playground(world))
    Mouse(table).press((0, -0.3))
    wait_for(lambda: table.tangible(47)["muted"], "the hold")
    table.signal("ui", signal.SIGKILL)
    wait_for(lambda: not table.tangible(47)["muted"], "the lease to end")


def test_a_sound_from_the_library_fills_a_slot_in_time(world):
    world.wav("library/Samples/0 beats/two seconds.wav", sound.sine(220, 2, 0.5))
    table = windowed_table(world, playground(world), "--library", world.folder / "library", size=(1920, 1080))
    mouse = Mouse(table)
    mouse.drag(LOOP)
    mouse.drag((1.36, -0.275))

    def picked():
        mouse.drag((1.4, -0.05))
        return table.tangible(24)["loop"][0]["filename"]

    assert wait_for(picked, "the first file of the first folder") == "0 beats/two seconds.wav"
    wait_for(lambda: table.tangible(24)["loop"][0]["beats"] == 4, "its length in beats")


def test_a_fader_of_the_mixer_is_saved_to_the_preset(world):
    preset = banks.write_preset(world, "channels: [{key: 1, level: 1, instruments: [{key: kick}]}]")
    table = windowed_table(world, world.patch(banks.sampleplay(preset, subtype="drum", x=-0.4, y=-0.3)), size=(1280, 720))
    mouse = Mouse(table)
    mouse.drag((-0.4, -0.3))

    def lowered():
        mouse.drag((-0.15, -0.3), (-0.15, -0.27), (-0.15, -0.24))
        return table.tangible(banks.ID)["instrument"][0]["mix"]

    level = float(re.fullmatch(r"channel\.1\.level=(.*)", wait_for(lowered, "the fader to move"))[1])
    assert 0 < level < 0.6

    def saved():
        mouse.drag((0.42, 0.03))
        return yaml.safe_load(preset.read_text())["channels"][0]["level"] == level

    wait_for(saved, "the preset to change")


def test_a_dropped_sound_fills_a_loop_and_a_dropped_patch_loads(world):
    table = windowed_table(world, playground(world))
    mouse = Mouse(table)
    window = int(mouse.xdotool(*mouse.to(LOOP), "search", "--name", "^Tactus$").split()[0])
    dropped = world.wav("é <b>.wav", sound.sine(220, 0.2, 0.5))
    drop_file(table.screen.env["DISPLAY"], window, dropped)
    wait_for(lambda: table.tangible(24)["loop"][0]["filename"] == str(dropped), "the slot to fill")
    drop_file(table.screen.env["DISPLAY"], window, world.patch(oscillator(5), name="other.RTP"))
    wait_for(lambda: table.tangible(5), "the patch to load")


def centre(world, table):
    world.run("xwd", "-root", "-out", "screen.xwd", env=table.screen.env)
    width, height = table.size
    pixels = np.frombuffer((world.folder / "screen.xwd").read_bytes()[-4 * width * height:], np.uint8)
    return pixels.reshape(height, width, 4)[height // 2 - 2:height // 2 + 2, width // 2 - 2:width // 2 + 2, :3]


def test_keys_help_save_and_quit(world):
    table = windowed_table(world, playground(world))
    mouse = Mouse(table)
    wait_for(lambda: centre(world, table).min() > 200, "the bright centre")
    mouse.xdotool(*mouse.to((0.5, 0.5)), "key", "question", "key", "ctrl+s")
    saved = wait_for(lambda: list(world.folder.glob("data/tactus/patches/Test-*.rtz")), "the saved patch")
    assert len(world.inspect(saved[0])["tangibles"]) == 4
    wait_for(lambda: centre(world, table).min() < 100, "the help sheet to cover the bright centre")
    mouse.xdotool("key", "ctrl+q")
    assert table.process.wait(30) == 0


@pytest.mark.parametrize("on_close", ["quit", "reopen"])
def test_closing_the_window_quits_unless_configured_otherwise(world, on_close):
    table = windowed_table(world, playground(world), ui=f"on_close: {on_close}")
    first = table.service("ui")["pid"]
    close_window(table.screen.env["DISPLAY"], int(Mouse(table).xdotool("search", "--name", "^Tactus$").split()[0]))
    if on_close == "quit":
        assert table.process.wait(30) == 0
    else:
        wait_for(lambda: (ui := table.service("ui"))["pid"] != first and ui["state"] == "running", "a new window")


def test_a_kiosk_ignores_the_quit_key(world):
    table = windowed_table(world, playground(world), ui="kiosk: true")
    mouse = Mouse(table)
    mouse.xdotool(*mouse.to(TONE), "key", "ctrl+q")
    mouse.turn(TONE, 1)
    wait_param(table, 47, "midifreq", 70)
    assert table.service("ui")["restarts"] == 0


def test_a_hidden_window_rests(world):
    table = windowed_table(world, playground(world))
    mouse = Mouse(table)
    window = mouse.xdotool("search", "--name", "^Tactus$").split()[0]

    def frames_between_heartbeats():
        before = table.status()["ui"]["frames"]
        time.sleep(0.5)
        return table.status()["ui"]["frames"] - before

    mouse.xdotool("windowunmap", window)
    wait_for(lambda: frames_between_heartbeats() == 0, "the frames to stop")
    mouse.xdotool("windowmap", window)
    wait_for(frames_between_heartbeats, "the frames to resume")
    assert table.service("ui")["restarts"] == 0


def snapshot(world, *arguments, size="600x600"):
    world.tactus("snapshot", *arguments, "-o", "shot.png", "--size", size)
    return np.asarray(Image.open(world.folder / "shot.png").convert("RGB")).astype(int)


def with_background(world, **attributes):
    return world.write("b.rtp", patch().replace("<tangibles>", element("background", **attributes) + "<tangibles>"))


@pytest.mark.parametrize("size", ["800x600", "600x900"])
def test_the_disc_is_centred_in_the_patch_colour(world, size):
    image = snapshot(world, with_background(world, color="0,0.6,0"), size=size)
    for line in image[len(image) // 2], image[:, image.shape[1] // 2]:
        lit = np.flatnonzero(line[:, 1] > 40)
        assert 540 <= lit[-1] - lit[0] < 600 and abs(lit[0] + lit[-1] + 1 - len(line)) <= 2
        assert line[lit[0] + 60, 1] > 3 * line[lit[0] + 60, 0]


def test_the_texture_shows_by_its_alpha_and_turns(world):
    halves = np.zeros((64, 64, 3), np.uint8)
    halves[:, 32:, 0] = 255
    Image.fromarray(halves).save(world.folder / "t.png")

    def red_left_and_right(**attributes):
        return snapshot(world, with_background(world, texture="t.png", **attributes), "--at", 1)[300, [200, 400], 0]

    assert red_left_and_right(alpha=1) == pytest.approx([0, 255], abs=30)
    assert red_left_and_right(alpha=0.5) == pytest.approx([0, 128], abs=30)
    assert red_left_and_right(alpha=1, rotation=180) == pytest.approx([255, 0], abs=30)


def test_a_line_shows_its_sound_and_its_kind(world):
    def line(*children, **attributes):
        return snapshot(world, world.patch(oscillator(47, 0.8, 0, *children, **attributes)), "--at", 0.9)[260:340, 360:470]

    def height(image):
        return np.ptp(np.flatnonzero((image[:, :, 0] > 180).any(axis=1)))

    assert height(line(amp=0)) <= 3 < height(line(amp=0.1)) < height(line(amp=0.5)) / 2
    hard = line(hardlink(-1))
    assert ((hard[:, :, 0] > 200) & (hard[:, :, 2] < 80)).sum() > 100
    assert 0.3 < (line(muted=1)[38:42, :, 0].max(axis=0) > 60).mean() < 0.8
