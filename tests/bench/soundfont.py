"""Agreement with FluidSynth, in pitch and in level over time, on every preset of TimGM6mb."""

from support import agreement, banks
from support.world import World


def main():
    with World() as world:
        count, misses = agreement.measure(world, banks.TIMGM)
    print(f"{count - len(misses)} of {count} notes agree ({100 * (1 - len(misses) / count):.1f}%)")
    for miss in misses:
        print(f"  {miss}")
