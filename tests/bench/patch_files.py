"""How reading a patch grows with its tangibles, and the sample search with its names."""

import resource

from support.files import players
from support.patches import sequencer
from support.world import World


def cpu_seconds(world, *arguments):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    world.tactus(*arguments)
    return used() - before


def report(what, times):
    (few, short), (many, long) = times.items()
    print(f"{what}: {few} in {short:.2f} s of CPU, {many} in {long:.2f} s; "
          f"{many // few} times as many take {long / short:.1f} times as long")


def main():
    with World() as world:
        def converting(count):
            path = world.patch(*(sequencer(id, 2, 0.9, [1, 0] * 8, docked=1) for id in range(count)))
            return cpu_seconds(world, "convert", path, "out.rtp")

        def seeking(count):
            path = world.patch(*players(*(f"Old\\SAMPLE{n}.wav" for n in range(count))), name="set/set.rtp")
            return cpu_seconds(world, "inspect", path, "--library", "library")

        report("sequencers read and saved", {count: converting(count) for count in (1000, 8000)})
        for n in range(20000):
            world.write(f"library/{n % 500}/sample{n}.wav", "")
        report("names sought among 20,000 files", {count: seeking(count) for count in (10, 2000)})
