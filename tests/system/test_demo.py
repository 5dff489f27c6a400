"""The demo, which also puts most modules into one render."""

import re

import numpy as np
import pytest

from support import sound
from support.world import DEMO

BAR_SECONDS = 4 * 60 / 112


def test_it_has_headroom_and_nothing_touches(world):
    heard = world.render(DEMO, 8 * BAR_SECONDS)
    assert -9 < sound.db(sound.peak(heard)) < -2 and -24 < sound.db(sound.rms(heard)) < -16
    places = np.array([(each["x"], each["y"]) for each in world.inspect(DEMO)["tangibles"] if not each["docked"]])
    distances = np.linalg.norm(places[:, None] - places, axis=2) + np.eye(len(places))
    assert distances.min() > 0.22 and np.linalg.norm(places, axis=1).max() < 0.9


def test_without_its_samples_it_still_has_a_beat_and_is_in_a_minor(world):
    bare = world.write("bare.rtp", re.sub(r'filename="[^"]*"', 'filename=""', DEMO.read_text()))
    heard = world.render(bare, 4 * BAR_SECONDS)[:, 0]
    kicks = [sound.level_at(half, 55) for half in np.array_split(heard, 32)]
    assert min(kicks[::2]) > 0.02 and np.mean(kicks[::2]) > 1.3 * np.mean(kicks[1::2])
    hz, levels = sound.spectrum(heard)
    tuned = (hz > 200) & (hz < 1500)
    classes = np.round(sound.cents(hz[tuned], 440) / 100).astype(int) % 12
    energy = np.bincount(classes, levels[tuned] ** 2)
    assert energy[[0, 2, 3, 5, 7, 8, 10]].sum() > 0.9 * energy.sum()


@pytest.mark.parametrize("options, tolerance", [({"block": 37}, 0), ({"isa": "baseline"}, 1e-3)])
def test_with_the_whole_dock_on_the_table_it_sounds_the_same_on_any_host(world, options, tolerance):
    docked = [each["id"] for each in world.inspect(DEMO)["tangibles"] if each["docked"]]
    events = [f"{0.1 * i} /tactus/place {id} {0.47 * np.cos(0.45 * i)} {0.47 * np.sin(0.45 * i)} 0" for i, id in enumerate(docked)]
    events.append("2 /accxyz 0.5 0.2 0.7")
    assert sound.peak(world.render(DEMO, 4, events) - world.render(DEMO, 4, events, **options)) <= tolerance
