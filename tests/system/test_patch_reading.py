"""Patches as people save them, and files that are not patches."""

import re

import pytest

from support.patches import element, envelope, hardlink, loop, oscillator, patch, sequencer, tangible
from support.sound import peak, read_wav
from support.world import shared_file

CLEAN = patch(
    oscillator(47, 0.25, -0.5, envelope(10, 20, 0.5, 70), hardlink(9), color="ed0000ff", subtype="saw"),
    tangible("Filter", 9, 0.1, -0.2, subtype="hipass", freq=60.5),
    sequencer(6, 0.4, -0.7, [1, 0, 1] + [0] * 13),
    loop(24, 2.0, 0.9, ("Café “n° 5” €.wav", 4), docked=1),
).replace("Tests", "Zoë &amp; Œuvre")
UNDECLARED = CLEAN.partition("\n")[2]


def declared(encoding):
    return CLEAN.replace("UTF-8", encoding)


def swapped(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


SAVED_AS = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": declared("UTF-16").encode("utf-16"),
    "utf-16 that says utf-8": CLEAN.encode("utf-16"),
    "utf-16le unmarked": CLEAN.encode("utf-16-le"),
    "utf-16be unmarked": UNDECLARED.encode("utf-16-be"),
    "utf-8 that says utf-16": declared("UTF-16"),
    "utf-8 that says 1252": declared("windows-1252"),
    "1252": declared("windows-1252").encode("cp1252"),
    "1252 that says latin-1": declared("ISO-8859-1").encode("cp1252"),
    "1252 that says utf-8": CLEAN.encode("cp1252"),
    "1252 undeclared": UNDECLARED.encode("cp1252"),
    "mac roman": declared("macintosh").replace("€", "&#x20ac;").encode("mac-roman"),
    "crlf": swapped("\n", "\r\n"),
    "cr": swapped("\n", "\r"),
    "blank lines first": "\n \n" + CLEAN,
    "nul last": CLEAN + "\0",
    "a doctype": swapped("<reactablepatch>", '<!DOCTYPE reactablepatch SYSTEM "none.dtd"><reactablepatch>'),
    "a namespace": swapped("<reactablepatch>", '<reactablepatch xmlns="urn:reactable">'),
    "capital names": re.sub(r"</?\w+|\w+(?==\")", lambda found: found[0].upper(), UNDECLARED),
    "type in capitals": swapped('"Oscillator"', '" OSCILLATOR "'),
    "subtype alias": swapped('"hipass"', '"High Pass"'),
    "spaces in values": re.sub(r'="([^"]*)"', r'=" \1 "', UNDECLARED).replace(",", " , "),
    "decimal commas": re.sub(r'="(-?\d+)\.(\d+)"', r'="\1,\2"', UNDECLARED),
    "exponents": swapped('"60.5"', '"+6.05E1"'),
    "whole number with a point": swapped('id="47"', 'id="47.0"'),
    "words for flags": swapped('docked="1"', 'docked="True"').replace('muted="0"', 'muted="false"'),
    "six-digit colour": swapped("ed0000ff", "#ED0000"),
    "short list": swapped('steps="1,0,1' + ",0" * 13, 'steps="1,0,1,'),
    "semicolons": swapped("0,1,0.5,0.5,0", "0;1;0,5;0,5;0"),
    "missing attributes": re.sub(r' (angle|muted|docked|order)="0"', "", CLEAN),
    "empty attributes": swapped('angle="0"', 'angle=""'),
    "no envelope points": re.sub(r' points_x="[^"]*"', "", CLEAN),
    "short envelope points": re.sub(r'points_x="[^"]*"', 'points_x="0,1"', swapped("0.5,0.5,0", "0.5")),
    "no envelope times": re.sub(r' (attack|decay|release)="[^"]*"', "", CLEAN),
    "no envelope duration": swapped(' duration="100"', ""),
}


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(each) for key, each in value.items()}
    if isinstance(value, list):
        return [rounded(each) for each in value]
    if isinstance(value, str):
        return re.sub(r"rtp:\d+", "rtp", value)
    return round(value, 9)


def inspect(world, content):
    return world.inspect(world.write("set.rtp", content).name)


def find(scene, id):
    return next(each for each in scene["tangibles"] if each["id"] == id)


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_patch_as_people_save_it_reads_like_the_clean_one(world, form):
    clean = inspect(world, CLEAN)
    assert clean["authors"] == ["Zoë & Œuvre"]
    assert rounded(inspect(world, SAVED_AS[form])) == rounded(clean)


def test_a_real_patch_has_nothing_odd_but_its_missing_files(world):
    scene = world.inspect(shared_file("Loopdemo.rtp"))
    assert len(scene["tangibles"]) == 23
    assert [each for each in scene["warnings"] if not re.search(r"\.wav|\.sf2|instrument", each)] == []


@pytest.mark.parametrize("details, name, authors", [
    ("<authors><author>Ann</author><author/><author> <![CDATA[B&B]]>\n</author></authors><title>New</title>",
     "New", ["Ann", "B&B"]),
    ("<authors/><title/>", "Test", ["Tests"]),
])
def test_newer_metadata_comes_before_the_older(world, details, name, authors):
    scene = inspect(world, patch().replace("<tangibles>", f"<details>{details}</details><tangibles>"))
    assert (scene["name"], scene["authors"], scene["warnings"]) == (name, authors, [])


@pytest.mark.parametrize("odd, message", [
    (oscillator(1, amp=7), 'Oscillator 1: amp="7" is out of range'),
    (oscillator(1, amp="nan"), 'amp="nan" is not a number'),
    (oscillator(1, midifreq="1.234,5"), 'midifreq="1.234,5" is not a number'),
    (oscillator(1, subtype="é" * 30), "unknown subtype"),
    (oscillator(1, color="red"), 'color="red"'),
    (oscillator(47), "duplicate id, first used on line 5"),
    (oscillator(1.5), 'id="1.5" is not a whole number'),
    (oscillator(2 ** 32 + 1), "not a whole number"),
    (oscillator(-1), "the Output's"),
    (element("tangible", id=1), "without a type"),
    (tangible("Theremin", 1), "Theremin 1: unknown type"),
    (oscillator(1, 0, 0, hardlink("x")), "hardlink"),
    (oscillator(1, 0, 0, element("envelope", points_y="0,1,0,5,0,5,0")), "commas are decimal"),
])
@pytest.mark.parametrize("line_end", ["\n", "\r"])
def test_what_is_odd_gets_a_warning_with_its_line(world, odd, message, line_end):
    text = patch(oscillator(), "\n" * 70000, odd.replace("\n", "")).replace("\n", line_end)
    scene = inspect(world, text)
    [warning] = scene["warnings"]
    assert warning.startswith("set.rtp:70006: ") and message in warning
    assert find(scene, 47)["params"]["midifreq"] == 69


@pytest.mark.parametrize("orders, slots, message", [
    ([3, 1, 0, 2], "cbda", None),
    ([2, 0], "b-a-", None),
    ([None, None], "ab--", None),
    ([2, 1, 4, 3], "badc", "count from 1"),
    ([0, 0, 1], "abc-", "repeat"),
    ([1, None, 0], "cab-", "incomplete"),
    ([30, 10, -5], "cba-", "out of range"),
    ([4, 3, 2, 1, 0], "edcb", "only 4 of its 5"),
])
def test_loop_slots_go_by_order(world, orders, slots, message):
    loops = [element("loop", filename=name, **({} if order is None else {"order": order}))
             for name, order in zip("abcde", orders)]
    scene = inspect(world, patch(tangible("Loop", 1, 0, 0.5, *loops)))
    assert "".join(slot["filename"] or "-" for slot in find(scene, 1)["loop"]) == slots
    about_order = [each for each in scene["warnings"] if "not found" not in each]
    assert [message in each for each in about_order] == ([True] if message else [])


def test_warnings_are_capped(world):
    warnings = inspect(world, patch(*(oscillator(id, amp=9, docked=1) for id in range(1000))))["warnings"]
    assert len(warnings) == 201 and warnings[-1].endswith("and 800 more warnings")


def test_the_stated_limits_can_be_reached(world):
    padding = f"<note>{'x' * 8200}</note>"
    path = world.patch(*(oscillator(id, 2, 0.9, padding, docked=1) for id in range(8191)))
    assert path.stat().st_size > 64 << 20
    world.tactus("convert", path, "big.rtz")
    assert "8192 tangibles" in world.tactus("inspect", "big.rtz").stdout


LAUGHS = '<!DOCTYPE r [<!ENTITY a "aaaaaaaaaa">' + "".join(
    f'<!ENTITY {new} "{f"&{old};" * 10}">' for old, new in zip("abcdefghi", "bcdefghij")) + "]>"
REFUSED = {
    "empty": (lambda: "", "the file is empty"),
    "only a mark": (lambda: b"\xff\xfe", "the file is empty"),
    "truncated": (lambda: CLEAN[:CLEAN.index("Filter")], r":9: the XML is damaged or truncated"),
    "truncated utf-16": (lambda: CLEAN.encode("utf-16")[:301], "truncated"),
    "mismatched tag": (lambda: CLEAN.replace("</tangible>", "</tangle>", 1), r":8: .*tangle"),
    "other xml": (lambda: "<html><body/></html>", "not a Reactable patch.*<html>"),
    "prose": (lambda: "Dear table,\n", "not a Reactable patch"),
    "binary": (lambda: b"RIFF\x24\0\0\0WAVEfmt " + bytes(range(256)), "not a Reactable patch"),
    "entity expansion": (lambda: LAUGHS + '<reactablepatch><patch name="&j;"/></reactablepatch>', "entities"),
    "external entity": (lambda: '<!DOCTYPE r [<!ENTITY s SYSTEM "secret.txt">]><reactablepatch>&s;</reactablepatch>',
                        "entities"),
    "too many tangibles": (lambda: patch(*(oscillator(id) for id in range(8192))), "the limit is 8192"),
    "too many elements": (lambda: patch("<a/>" * 4000001), "the limit is 4000000"),
    "too many attributes": (lambda: patch(element("a", **{f"a{n}": 1 for n in range(300)})), "the limit is 256"),
    "too many names": (lambda: patch("".join(f"<a{n}/>" for n in range(60000))), "too many names"),
    "too deep": (lambda: patch("<a>" * 100000), "depth"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_what_is_no_patch_is_refused_with_the_place_and_the_cause(world, kind):
    content, message = REFUSED[kind]
    world.write("secret.txt", "hidden words")
    result = world.tactus("inspect", world.write("bad.rtp", content()).name, status=1)
    assert re.fullmatch(rf"tactus: bad\.rtp.*{message}.*\n", result.stderr) and "hidden words" not in result.stderr
    assert result.stdout == ""


def test_a_missing_or_huge_file_is_refused_unread(world):
    assert "gone.rtp: No such file" in world.tactus("inspect", "gone.rtp", status=1).stderr
    with world.write("huge.rtp", CLEAN).open("r+b") as file:
        file.truncate(1 << 40)
    assert "the limit is 128 MiB" in world.tactus("inspect", "huge.rtp", status=1).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_events_and_configuration_take_the_same_encodings(world, encoding):
    world.wav("bibliothèque/é.wav", [0.5] * 4800)
    path = world.write("set/set.rtp", patch(loop(1, 0, 0.5, ("", 0))))
    world.write("events", "# début\r\n0 /tactus/set 1 loop.0.filename é.wav\r\n".encode(encoding))
    config = world.write("c.yaml", "library: bibliothèque\r\n".encode(encoding))
    result = world.tactus("render", path, "-o", "o.wav", "--seconds", 0.1, "--events", "events", "--config", config)
    assert result.stderr == ""
    assert peak(read_wav(world.folder / "o.wav")) > 0.2
