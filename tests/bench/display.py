"""The display's frame time at 1920x1080 with 24 sounding objects, and its restart."""

import statistics
import time

from support.hands import polar, windowed_table
from support.patches import element, oscillator, patch, tangible
from support.pipewire import Daemon
from support.world import World

FRAME_BUDGET_MS = 8
RESTART_BUDGET_MS = 300
COLORS = ["ed0000ff", "23cb43ff", "e76200ff", "19ccdcff", "a51ffbff", "d4cd06ff"]


def crowd(**background):
    sources = [oscillator(20 + i, *polar(0.84, 22.5 * i), subtype=["sine", "saw", "square", "noise"][i % 4],
                          midifreq=45 + 2 * i, amp=0.15, color=COLORS[i % 6], angle=20 * i) for i in range(16)]
    effects = [tangible(["Filter", "Delay"][i % 2], 1 + i, *polar(0.45, 45 * i + 11)) for i in range(8)]
    return patch(*sources, *effects).replace("<tangibles>", element("background", **background) + "<tangibles>")


def frame_time(table, label):
    time.sleep(1)
    before = table.status()["ui"]
    time.sleep(3)
    after = table.status()["ui"]
    frames = after["frames"] - before["frames"]
    drawing, presenting = (1000 * (after[key] - before[key]) / frames for key in ("drawing_seconds", "presenting_seconds"))
    print(f"{label}: {drawing:.2f} ms to draw and {presenting:.2f} ms to present, "
          f"{(drawing + presenting) / FRAME_BUDGET_MS:.2f} of the {FRAME_BUDGET_MS} ms budget ({frames} frames)")


def restart_ms(table):
    """The command returns once the new display has shown a frame."""
    start = time.monotonic()
    table.world.tactus("restart", "ui")
    return 1000 * (time.monotonic() - start)


def main():
    with World() as world:
        Daemon(world)
        table = windowed_table(world, world.write("still.rtp", crowd()), size=(1920, 1080))
        table.wait_running()
        frame_time(table, "still background")
        times = [restart_ms(table) for _ in range(7)]
        print(f"restart to first frame: median {statistics.median(times):.0f} ms, least {min(times):.0f}, most {max(times):.0f}; "
              f"{statistics.median(times) / RESTART_BUDGET_MS:.2f} of the {RESTART_BUDGET_MS} ms budget")
        print(f"processor time until that frame: {1000 * table.status()['ui']['starting_seconds']:.0f} ms")
        world.tactus("load", world.write("moving.rtp", crowd(rotation=5)))
        frame_time(table, "moving background")
