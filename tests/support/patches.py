"""Patches, written as the original program writes them."""

from xml.sax.saxutils import quoteattr


def element(tag, /, *children, **attributes):
    def text(value):
        return ",".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value)

    listed = "".join(f" {key}={quoteattr(text(value))}" for key, value in attributes.items())
    return f"<{tag}{listed}>\n{''.join(children)}</{tag}>\n" if children else f"<{tag}{listed} />\n"


def tangible(type, id, x=0.0, y=0.0, *children, **attributes):
    return element("tangible", *children,
                   **{"type": type, "id": id, "x": x, "y": y, "angle": 0, "docked": 0, "muted": 0} | attributes)


def patch(*tangibles):
    return '<?xml version="1.0" encoding="UTF-8" ?>\n' + element(
        "reactablepatch", element("tangibles", tangible("Output", -1), *tangibles),
        element("author", name="Tests"), element("patch", name="Test"))


def oscillator(id=47, x=0.0, y=-0.6, *children, **attributes):
    return tangible("Oscillator", id, x, y, *children, **{"subtype": "sine", "midifreq": 69, "amp": 0.25} | attributes)


def loop(id, x, y, *slots, **attributes):
    """Each slot is (filename, beats)."""
    children = [element("loop", filename=name, beats=beats, order=order) for order, (name, beats) in enumerate(slots)]
    return tangible("Loop", id, x, y, *children, **{"subtype": "loop", "amp": 1} | attributes)


def sequencer(id, x, y, steps, speed=1, semitones=(0,) * 16, volumes=(1,) * 16, **attributes):
    sequence = element("sequence", speed=speed, steps=steps, volumes=volumes,
                       step_frequencies=[round(each / 12, 6) for each in semitones])
    return tangible("Sequencer", id, x, y, sequence, **{"subtype": "sequencer"} | attributes)


def envelope(attack=0, decay=0, sustain=1, release=0):
    total = max(attack + decay + release, 1)
    return element("envelope", attack=attack, decay=decay, release=release, duration=total,
                   points_x=[0, attack / total, (attack + decay) / total, 1 - release / total, 1],
                   points_y=[0, 1, sustain, sustain, 0])


def tempo(bpm, **attributes):
    return tangible("Tempo", 2, 2.0, 0.9, **{"tempo": bpm, "docked": 1} | attributes)


def hardlink(to, **attributes):
    return element("hardlink", to=to, **attributes)
