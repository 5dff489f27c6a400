"""The catalog against the sound, and against its reference page."""

import itertools
import json
import re

import pytest

from support import sound
from support.patches import element, hardlink, tangible
from support.rigs import noise, pattern
from support.world import ROOT

SUBJECT = 30
HEARD = 1e-3


def catalog(world):
    return {type["name"]: type for type in json.loads(world.tactus("catalog", "--json").stdout)["types"]}


def saw(**attributes):
    return tangible("Oscillator", 47, 0, -0.6, **{"subtype": "saw", "midifreq": 61.3, "amp": 0.3} | attributes)


def stepper(target, subtype="sequencer"):
    return tangible("Sequencer", 6, 0.9, 0, element("sequence", speed=1, steps=[1] * 16, step_frequencies=[0, 0.5] * 8),
                    hardlink(target), subtype=subtype)


def stage(world, type):
    """Where everything about a type can be heard: its children and attributes, its company, and events."""
    subs = {f"{name}{n}": value for n in range(1, 5) for name, value in [("second_amp", 0.3), ("offset", n)]}
    scale = tangible("Tonalizer", 0, 0.7, 0.5, element("tone", key=0, scale=[1, 0, 0] * 4))
    slots = [element("loop", filename=world.wav(f"{i}.wav", noise(0.3, seed=i)).name, beats=1, order=i) for i in range(4)]
    sequences = [element("sequence", speed=0, steps=pattern(0, 2, 3 + i), tenori5=pattern(1, 3 + i)) for i in range(6)]
    world.wav("key.wav", sound.sine(220, 1))
    bank = world.write("bank.sfz", "<region> sample=key.wav\n").name
    by_name = {
        "Oscillator": ([], subs | {"amp": 0.2}, [scale, stepper(SUBJECT)], []),
        "Sampleplay": ([], {"filename": bank, "midifreq": 58, "docked": 1}, [scale], [f"0.1 /tactus/place {SUBJECT} 0 -0.3 0"]),
        "Cascade": ([], {}, [], ["0.1 /hit 1 0.5 0.5 0.9 1"]),
        "Loop": (slots, {}, [], []),
        "Sequencer": (sequences + [hardlink(47)], {}, [saw()], []),
        "Accelerometer": ([hardlink(47)], {}, [saw()], ["0.1 /accxyz 0.5 0 0.8"]),
        "LFO": ([hardlink(47)], {"freq": 2}, [saw()], []),
        "Tonalizer": ([element("tone", key=i, scale=[1] + [0] * 11) for i in range(6)], {}, [saw()], []),
        "Tempo": ([], {"tempo": 400}, [saw(), stepper(47, "random")], []),
        "Delay": ([], {"delay": 0.4}, [saw()], [f"0.2 /tactus/set {SUBJECT} delay 0.2"]),
        "Volume": ([], {"compression_level": 0.5, "compression_on": 1, "reverb_level": 0.5, "reverb_on": 1,
                        "delay_fb": 0.3, "delay_time": 0.4}, [saw()], []),
    }
    return by_name.get(type["name"], ([], {}, [saw()] if type["role"] == "effect" else [], []))


class Subject:
    def __init__(self, world, type):
        self.world, self.type = world, type
        self.children, self.attributes, self.company, self.events = stage(world, type)
        self.input = world.wav("in.wav", noise(1))

    def render(self, subtype, *children, company=(), **changes):
        subject = tangible(self.type["name"], SUBJECT, 0, -0.3, *self.children, *children, subtype=subtype,
                           **self.attributes | changes)
        return self.world.render([subject, *self.company, *company], 0.7, self.events, input=self.input)

    def another_value(self, param):
        now = self.attributes.get(param["name"], param["default"])
        whole = param["curve"] in ("stepped", "cyclic")
        step = 1 if whole else 0.11 * (param["max"] - param["min"])
        if param["name"] == "meter":
            return 3
        return now + step if now + step <= param["max"] else now - step


WALKED = ["Oscillator", "Sampleplay", "Loop", "Input", "Filter", "Delay", "Modulator", "WaveShaper", "Sequencer", "LFO",
          "Accelerometer", "Tonalizer", "Tempo", "Volume", "Cascade"]
# These act on the particles, which run only on a live table and have tests of their own.
PHYSICS = {"k_home", "k_gesture", "sigma", "k_drag", "restitution", "hit_threshold", "hit_cooldown_ms"}


def test_every_type_is_walked(world):
    assert set(catalog(world)) == {"Output", *WALKED}


@pytest.mark.parametrize("name", WALKED)
def test_a_parameter_changes_the_render_exactly_where_the_catalog_says(world, name):
    type = catalog(world)[name]
    subject = Subject(world, type)
    for subtype in (each["name"] for each in type["subtypes"]):
        plain = subject.render(subtype)
        assert sound.peak(plain) > 0.01, subtype
        for param in (each for each in type["params"] if each["name"] not in PHYSICS):
            change = sound.peak(subject.render(subtype, **{param["name"]: subject.another_value(param)}) - plain)
            assert change > HEARD if subtype in param["acts_in"] else change == 0, (subtype, param["name"], change)


@pytest.mark.parametrize("name", WALKED)
def test_each_subtype_sounds_different(world, name):
    type = catalog(world)[name]
    subject = Subject(world, type)
    flags_off = {"compression_on": 0, "reverb_on": 0} if name == "Volume" else {}
    renders = {each["name"]: subject.render(each["name"], **flags_off) for each in type["subtypes"]}
    renders["without it"] = world.render(subject.company, 0.7)
    for one, other in itertools.combinations(renders, 2):
        assert sound.peak(renders[one] - renders[other]) > HEARD, (one, other)


def test_every_envelope_is_heard_and_every_generator_and_effect_follows_an_lfo(world):
    lfo = tangible("LFO", 7, -0.9, 0, hardlink(SUBJECT), freq=2)
    slow = element("envelope", attack=80, decay=0, release=20, duration=100, points_x=[0, 0.8, 0.8, 0.8, 1],
                   points_y=[0, 1, 1, 1, 0])
    for type in (each for each in catalog(world).values() if each["role"] in ("generator", "effect")):
        subject = Subject(world, type)
        notes = [] if stepper(SUBJECT) in subject.company else [stepper(SUBJECT)]
        for subtype in (each["name"] for each in type["subtypes"]):
            plain = subject.render(subtype, company=notes)
            assert sound.peak(subject.render(subtype, company=notes + [lfo]) - plain) > HEARD, (type["name"], subtype)
            if any(each["name"] == "envelope" for each in type["elements"]):
                assert sound.peak(subject.render(subtype, slow, company=notes) - plain) > HEARD, (type["name"], subtype)


def test_the_reference_equals_the_catalog(world):
    """To mend the page, paste in the output of `tactus catalog TYPE`."""
    page = (ROOT / "docs/tangibles.md").read_text()
    sections = {text.split("\n")[0][3:]: text for text in re.split(r"^(?=## )", page, flags=re.M) if "\nRole: " in text}
    types = catalog(world)
    assert list(sections) == list(types)
    for name, section in sections.items():
        tables = world.tactus("catalog", name).stdout
        assert section[:len(tables) + 1] == tables + "\n"
        for param in (each for each in types[name]["params"] if each["acts_in"]):
            assert f"`{re.sub(r'[1-4]$', 'N', param['name'])}`" in section[len(tables):], f"{name} {param['name']} is not explained"


def test_an_unknown_type_is_a_wrong_call(world):
    assert "Theremin" in world.tactus("catalog", "Theremin", status=2).stderr
