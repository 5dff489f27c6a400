"""How time and memory grow from 64 to 640 chains, and what silence costs after a loud passage."""

import numpy as np

from support import banks, chains, coins, sound
from support.cost import cpu_seconds, peak_bytes, render_command
from support.patches import hardlink, oscillator, tangible
from support.world import TACTUS, World

ROUNDS = 3
MOVES = 5000
PASSAGE_SECONDS = 120


def median_seconds(world, command):
    return np.median([cpu_seconds(world, command) for _ in range(ROUNDS)])


def costs(world, count):
    """The chains are laid out by position, so every connection has to be found."""
    patch = world.patch(*chains.tangibles(count, hardlinks=False))
    assert sum(each["to"] == -1 for each in world.inspect(patch)["connections"]) == count
    moves = world.write("moves.txt", "".join(f"{move / 500} /tactus/place 100 {0.9 + move % 2 / 20} 0 0\n" for move in range(MOVES)))
    moving = median_seconds(world, render_command(patch, 10, "--events", moves)) - median_seconds(world, render_command(patch, 10))
    return {"rendering 20 s (ms)": 1000 * median_seconds(world, render_command(patch, 20)),
            "its peak memory (MB)": peak_bytes(world, render_command(patch, 1)) / 1e6,
            "loading, with `inspect` (ms)": 1000 * median_seconds(world, [TACTUS, "inspect", patch]),
            "connecting after one move (us)": 1e6 * moving / MOVES}


def silence(world):
    """The sources are muted, not the effects, so every filter, echo and reverb is left to die away."""
    patch = world.patch(*chains.tangibles(64), oscillator(10, 0.1, 0, hardlink(11), subtype="saw"),
                        tangible("Delay", 11, 0.05, 0, subtype="reverb", delay=0.8, fb=0.7))
    hits = [coins.hit(index / 50, index) for index in range(50 * PASSAGE_SECONDS)]
    mutes = [f"{PASSAGE_SECONDS} /tactus/mute {id} 1" for id in [10, *range(100, 100 + 3 * 64, 3)]]
    events = world.write("passage.txt", "\n".join(banks.in_order(hits + mutes)))
    loud, both = (median_seconds(world, render_command(patch, times * PASSAGE_SECONDS, "--events", events)) for times in (1, 2))
    halves = np.split(sound.read_wav(world.folder / "out.wav"), 2)
    assert sound.rms(halves[0]) > 0.05 and sound.peak(halves[1][-sound.RATE:]) < 1e-6
    print(f"a loud passage of {PASSAGE_SECONDS} s: {1000 * loud:.0f} ms; as long a silence after it: {1000 * (both - loud):.0f} ms, "
          f"{(both - loud) / loud:.2f} of it (target 1)")


def main():
    with World() as world:
        few, many = costs(world, 64), costs(world, 640)
        for name in few:
            print(f"{name:32} 64 chains {few[name]:7.2f}, 640 chains {many[name]:8.2f}: {many[name] / few[name]:4.1f} times (target 12)")
        silence(world)
