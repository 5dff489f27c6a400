"""Kits, presets and their mixer in renders, and `tactus kit`."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

from support import banks, sound
from support.banks import ID, installed, note, part, play, write_kit, write_preset
from support.world import BUILD, World

KICK, SNARE, TOM, CRASH = 36, 38, 45, 20


def levels(signal, *frequencies, start=0.3, channel=0):
    """Against the samples' own level."""
    return [sound.level_at(part(signal[:, channel], start, start + 0.2), hz) / 0.25 for hz in frequencies]


def hit(world, bank, *keys, events=(), seconds=0.6, **options):
    return play(world, bank, [line for key in keys for line in note(0, key, 127, 0.01)] + list(events), seconds,
                subtype="drum", **options)


def one_channel(world, settings, instrument="{key: snare}", more=""):
    return write_preset(world, f"channels:\n- {{key: 1, {settings} instruments: [{instrument}]}}\n{more}")


def test_a_kit_plays_by_itself_from_soft_to_hard_and_chokes(world):
    kit = write_kit(world)
    assert levels(play(world, kit, note(0, KICK, 63), 0.6), 100, 200) == approx([63 / 127, 0], abs=1e-3)
    assert levels(hit(world, kit, KICK, SNARE), 100, 200, 300, 500) == approx([0, 1, 0.8, 0.6], abs=1e-3)
    assert levels(hit(world, kit, 46, events=note(0.1, 42)), 1100, 1300) == approx([1, 0], abs=1e-3)


def test_layers_at_0_8_and_0_6_under_an_instrument_at_0_5_sound_at_0_4_and_0_3(world):
    assert levels(hit(world, one_channel(world, "", "{key: snare, level: 0.5}"), SNARE), 300, 500) == approx([0.4, 0.3], abs=1e-4)


def test_an_instruments_pan_carries_its_layers_along(world):
    def sides(pan):
        heard = hit(world, one_channel(world, "", f"{{key: snare, pan: {pan}, layers: [{{key: snare_top, level: 1, pan: -1}}]}}"), SNARE)
        return levels(heard, 300) + levels(heard, 300, channel=1)

    assert sides(0) + sides(0.5) + sides(1) == approx([1.414, 0, 1, 1, 0, 1.414], abs=1e-3)


ARRANGEMENTS = {
    "together": """
        - {key: 1, level: 0.5, instruments: [{key: kick}, {key: snare, level: 0.5}, {key: tom1, level: 0.8}]}""",
    "across channels": """
        - key: 1
          name: Kick
          level: 0.5
          pan: 0.0
          fxs:
          - ...
          instruments:
          - key: kick
            name: Kick
            pan: 0.0
            tunes:
            - ...
        - key: 2
          level: 0.25
          instruments:
            - key: snare
            - key: tom1
              level: 1.6""",
    "layers apart": """
        - {key: 1, level: 0.5, instruments: [{key: kick}]}
        - {key: 2, level: 0.4, instruments: [{key: snare, layers: [{key: snare_top, level: 0.5, fxs: [..]}]}]}
        - {key: 3, level: 0.25, instruments: [{key: snare, layers: [{key: snare_bottom}]}]}
        - {key: 4, level: 0.4, instruments: [{key: tom1}]}""",
    "mixed": """
        - {key: a, level: 0.5, instruments: [{key: kick}, {key: tom1, level: 0.8}]}
        - {key: b, instruments: [{key: snare, layers: [{key: snare_top, level: 0.2}, {key: snare_bottom, level: 0.15}]}]}""",
}


@pytest.mark.parametrize("name", ARRANGEMENTS)
def test_each_arrangement_can_make_the_same_mix(world, name):
    preset = write_preset(world, "        channels:" + ARRANGEMENTS[name])
    assert levels(hit(world, preset, KICK, SNARE, TOM, CRASH), 200, 300, 500, 700, 900) == approx([0.5, 0.2, 0.15, 0.4, 0], abs=1e-3)
    assert 'instrument "crash" is in no channel' in world.tactus("kit", "check", preset).stderr


def test_a_tune_moves_all_layers_of_one_instrument(world):
    preset = one_channel(world, "", "{key: snare, tunes: [{type: pitch, value: 2}]}, {key: tom1}")
    up = 2 ** (2 / 12)
    assert levels(hit(world, preset, SNARE, TOM), 300 * up, 500 * up, 700) == approx([0.8, 0.6, 1], abs=1e-3)


TWO_PAIRS = """
    channels:
    - {key: 1, instruments: [{key: kick}]}
    - {key: 2, output: 2, instruments: [{key: tom1}]}
    outputs:
    - {key: 2, level: 0.5, fxs: [{type: eq, freq: 700, gain: -6.0206}]}"""


def test_a_channel_goes_to_a_second_pair_with_its_own_level_and_effects(world):
    preset = write_preset(world, TWO_PAIRS)
    heard = hit(world, preset, KICK, TOM, channels=4)
    assert sum((levels(heard, 200, 700, channel=each) for each in range(4)), []) == approx([1, 0, 1, 0, 0, 0.25, 0, 0.25], abs=1e-3)
    assert levels(hit(world, preset, KICK, TOM), 200, 700) == approx([1, 0.25], abs=1e-3)


@pytest.mark.parametrize("edit", [f"mute {ID} 1", f"dock {ID}", f"set {ID} amp 0"])
def test_a_second_pair_fades_out_with_its_object(world, edit):
    heard = hit(world, write_preset(world, TWO_PAIRS), TOM, events=[f"0.2 /tactus/{edit}"], channels=4)[:, 2]
    assert sound.peak(part(heard, 0.1, 0.2)) > 0.06 and sound.peak(part(heard, 0.3, 0.6)) == 0
    assert sound.clickiness(heard[400:]) < 1e-4


def test_mixer_edits_act_on_a_sounding_note_without_a_click(world):
    preset = one_channel(world, "fxs: [{type: eq, freq: 1000, q: 20}],")
    edits = ["snare.snare_top.level 0.2", "snare.level 0.5", "snare.pitch 12", "channel.1.level 2", "output.1.level 0.5",
             "channel.1.fx.0.gain -20"]
    heard = hit(world, preset, SNARE, events=[f"0.1 /tactus/set {ID} mix.{edit}" for edit in edits])
    assert levels(heard, 600, 1000) == approx([0.1, 0.03], abs=3e-3)
    assert sound.clickiness(part(heard[:, 0], 0.01, 0.5)) < 3e-3


def test_an_effect_on_one_layer_leaves_the_other_alone(world):
    preset = one_channel(world, "", "{key: snare, layers: [{key: snare_top, fxs: [{type: eq, shape: highshelf, freq: 20, gain: -20}]}]}")
    assert levels(hit(world, preset, SNARE), 300, 500) == approx([0.08, 0.6], abs=1e-3)


def through(world, effects, seconds=0.6, **options):
    return hit(world, one_channel(world, f"fxs: [{effects}],", "{key: tom1}"), TOM, seconds=seconds, **options)


@pytest.mark.parametrize("effects, expected_db", [
    ("{type: eq, shape: lowpass, freq: 700}", -3), ("{type: eq, shape: highpass, freq: 1400}", -12.3),
    ("{type: eq, shape: lowshelf, freq: 700, gain: -12}", -6), ("{type: eq, freq: 700, gain: 3}, {type: eq, freq: 700, gain: 3}", 6),
    ("{type: compressor, threshold: -32, ratio: 4, makeup: 2}", -13),
])
def test_equaliser_and_compressor(world, effects, expected_db):
    assert sound.db(levels(through(world, effects), 700)[0]) == approx(expected_db, abs=0.3)


def test_delay_reverb_and_drive(world):
    echoes = through(world, "{type: delay, time: 1.5, mix: 0.5, feedback: 0.5}", 3.6)
    assert [levels(echoes, 700, start=each)[0] for each in (0.3, 1.2, 1.8, 3.3)] == approx([0.5, 0, 0.5, 0.25], abs=1e-3)
    room = through(world, "{type: reverb, mix: 0.5, decay: 2}", 2.5)
    assert sound.db(sound.rms(part(room, 2.1, 2.4)) / sound.rms(part(room, 1.1, 1.4))) == approx(-30, abs=6)
    assert levels(through(world, "{type: drive, gain: 30}"), 2100)[0] > 0.1


@pytest.mark.parametrize("effect, expected", [
    ("plugin: trial_gain", 0.5), ("plugin: 901, controls: {Gain: 0.25}", 0.25), ("plugin: trial_nan", 1),
    ("plugin: the trial_gain plugin, controls: {0: 9}", 2), ("plugin: not_installed", 1),
])
def test_ladspa_plugins_by_name(world, effect, expected):
    world.env["LADSPA_PATH"] = str(BUILD / "tests")
    heard = through(world, f"{{type: ladspa, {effect}}}")
    assert levels(heard, 700) + levels(heard, 700, channel=1) == approx([expected] * 2, abs=1e-3)


def test_a_plugin_of_the_system_runs_and_one_that_cannot_is_named(world):
    installed(Path("/usr/lib/ladspa/amp_1181.so"))
    assert levels(through(world, "{type: ladspa, plugin: amp_1181, controls: {amps gain: -20}}"), 700) == approx([0.1], abs=1e-3)
    preset = one_channel(world, "fxs: [{type: ladspa, plugin: amp_1181, controls: {Tone: 1}}],")
    assert 'no control "Tone"; it has: "Amps gain (dB)"' in world.tactus("kit", "check", preset, status=1).stderr
    rendered = world.tactus("render", world.patch(banks.sampleplay(preset)), "-o", "x.wav", "--seconds", 0.1)
    assert '"amp_1181" is bypassed' in rendered.stderr


@pytest.mark.parametrize("channels, words", [
    ("- {key: 1, instruments: [{key: gong}]}", ':4: kit.yaml has no instrument "gong"'),
    ("- key: 1\n  instruments:\n  - {key: kick, layers: [{key: room}]}", ':6: instrument "kick" has no layer "room"'),
    ("- {key: 1, instruments: [{key: kick}]}\n- {key: 2, instruments: [{key: kick}]}", ':5: instrument "kick" is listed twice'),
    ("- {key: 1}\n- {key: 1}", ':5: there are two channels "1"'),
    ("- key: 1\n  level: loud", ':5: `level` is "loud"'),
    ("- {key: 1, output: 0}", ":4: `output`"),
    ("- {key: 1, fxs: [{type: wah}]}", 'not "wah"'),
    ("- key: 1\n level: [", ":5:"),
    ("- " + "[" * 100000, "nested too deeply"),
], ids=range(9))
def test_a_preset_that_does_not_fit_is_refused_with_its_line_and_key(world, channels, words):
    preset = write_preset(world, f"channels:\n{channels}\n")
    said = world.tactus("kit", "check", preset, status=1).stderr
    assert "preset.yaml:" in said and words in said
    assert words in world.inspect(world.patch(banks.sampleplay(preset)))["warnings"][0]


@pytest.mark.parametrize("old, new, words", [
    ("note: 45, ", "", 'kit.yaml:10: instrument "tom1" has no `note`'), ("key: tom1", "key: kick", 'two instruments "kick"'),
    ("sounds/700", "sounds/701", 'kit.yaml:10: sample "sounds/701.wav" not found'), ("note: 45", "note: 128", "from 0 to 127"),
    ("name: Sines", "version: 2", "newer Tactus"), ("name: Sines", "file: gone.sf2", 'bank "gone.sf2": not found'),
])
def test_a_bad_kit_is_refused(world, old, new, words):
    kit = write_kit(world)
    world.tactus("kit", "check", kit)
    kit.write_text(kit.read_text().replace(old, new))
    assert words in world.tactus("kit", "check", kit, status=1).stderr


def make_preset(world, kit, mode):
    (world.folder / "made").mkdir(exist_ok=True)
    world.tactus("kit", "preset", kit, "--mode", mode, "-o", "made/preset.yaml")
    assert world.tactus("kit", "check", "made/preset.yaml").stderr == ""
    return yaml.safe_load((world.folder / "made/preset.yaml").read_text())


def members(preset):
    return {channel["name"]: [each["key"] for each in channel["instruments"]] for channel in preset["channels"]}


def test_presets_are_made_in_each_mode(world):
    kit = write_kit(world)
    assert list(members(make_preset(world, kit, "groups")).items()) == [
        ("KICK", ["kick"]), ("SNARE", ["snare"]), ("HH", ["closed", "open"]), ("CYMBALS", ["crash"]), ("TOMS", ["tom1"])]
    separate = make_preset(world, kit, "separate")
    assert separate["kit"] == "../kit/kit.yaml" and len(separate["channels"]) == 6
    assert np.array_equal(hit(world, "made/preset.yaml", SNARE), hit(world, kit, SNARE))
    assert '"snare" has layers' in world.tactus("kit", "preset", kit, "--mode", "single", "-o", "x.yaml", status=1).stderr
    world.tactus("kit", "preset", kit, "--mode", "all", status=2)
    world.tactus("kit", "preset", kit, "-o", kit, status=1)
    world.tactus("kit", "import", installed(banks.GM_ROCK_KIT), "-o", "rock.yaml")
    assert [len(each) for each in members(make_preset(world, "rock.yaml", "single")).values()] == [18]
    assert members(make_preset(world, "rock.yaml", "groups"))["TOMS"] == ["floor_tom", "tom_2", "tom_1"]


@pytest.mark.parametrize("bank", [*banks.AVL_KITS, banks.GM_ROCK_KIT, banks.TIMGM, None], ids=lambda path: path.stem if path else "gig")
def test_an_imported_bank_sounds_the_same_and_one_instrument_is_retuned_alone(world, bank):
    bank = installed(bank) if bank else banks.write_gig(world)
    world.tactus("kit", "import", bank, "-o", "kit.yaml")
    kit = yaml.safe_load((world.folder / "kit.yaml").read_text())
    key = next(each["key"] for each in kit["instruments"] if each["note"] == SNARE)
    preset = make_preset(world, "kit.yaml", "groups")
    for instrument in (each for channel in preset["channels"] for each in channel["instruments"] if each["key"] == key):
        instrument["tunes"] = [{"type": "pitch", "value": 3}]
    tuned = world.write("made/tuned.yaml", yaml.safe_dump(preset))
    events = note(0, KICK) + note(0, 46) + note(0.1, 42)
    assert play(world, tuned, events, 0.5, amp=0.3) == approx(play(world, bank, events, 0.5, subtype="drum", amp=0.3), abs=1e-5)
    snares = [play(world, each, note(0, SNARE), 0.3, subtype="drum", amp=0.3)[:, 0] for each in (tuned, bank)]
    assert banks.shift_cents(snares[0][:round(len(snares[0]) / 2 ** 0.25)], snares[1]) == approx(300, abs=10)


def test_layers_select_a_banks_regions(world):
    write_kit(world)
    world.write("kit/bank.sfz", """<control> default_path=sounds/ <global> loop_mode=one_shot
        <group> group_label=Top "mic": 1 <region> key=38 sample=300.wav <group> group_label=Room <region> key=38 sample=500.wav
        <group> <region> key=36 hivel=64 sample=100.wav <group> <region> key=36 lovel=65 sample=200.wav""")
    world.tactus("kit", "import", "kit/bank.sfz", "-o", "kit/imported.yaml")
    imported = yaml.safe_load((world.folder / "kit/imported.yaml").read_text())
    assert [[layer["name"] for layer in each.get("layers", [])] for each in imported["instruments"]] == [[], ['Top "mic": 1', "Room"]]
    for layers in ["{key: room, level: 0.3}, {key: x, name: top mic 1, level: 0.7}", "{key: a, level: 0.7}, {key: b, level: 0.3}",
                   "{key: a, level: 0.3, samples: ['5*']}, {key: b, level: 0.7, samples: [300.wav]}"]:
        kit = world.write("kit/own.yaml", f"file: bank.sfz\ninstruments: [{{key: snare, note: 38, layers: [{layers}]}}]")
        assert levels(hit(world, kit, SNARE), 300, 500) == approx([0.7, 0.3], abs=1e-3)
    kit = world.write("kit/own.yaml", "file: bank.sfz\ninstruments: [{key: s, note: 60, layers: [{key: low, note: 36}]}]")
    assert levels(hit(world, kit, 60), 200) == approx([1], abs=1e-3)
    kit = world.write("kit/own.yaml", "file: bank.sfz\ninstruments: [{key: gong, note: 60}]")
    assert 'nothing for instrument "gong" on note 60' in world.tactus("kit", "check", kit, status=1).stderr


def copy_of_hydrogen_kit(world):
    return shutil.copytree(installed(banks.GM_ROCK_KIT).parent, world.folder / "GMRockKit")


def preset_of_imported_sfz(world):
    world.tactus("kit", "import", banks.write_layered_sfz(world), "-o", "sfz/imported.yaml")
    world.tactus("kit", "preset", "sfz/imported.yaml", "--mode", "separate", "-o", "preset.yaml")
    return world.folder / "preset.yaml"


@pytest.mark.parametrize("absolute", [False, True])
@pytest.mark.parametrize("write", [banks.write_layered_sfz, write_kit, lambda world: one_channel(world, "level: 0.5,"),
                                   copy_of_hydrogen_kit, preset_of_imported_sfz],
                         ids=["sfz", "kit", "preset", "hydrogen", "imported"])
def test_an_archive_carries_every_file_of_an_instrument(world, write, absolute):
    bank = write(world)
    patch = world.patch(banks.sampleplay(bank if absolute else bank.relative_to(world.folder), subtype="drum"))
    before = world.render(patch, 0.5, note(0, SNARE))
    world.tactus("convert", patch, "set.rtz")
    archive = (world.folder / "set.rtz").read_bytes()
    with World() as elsewhere:
        for each in world.folder.iterdir():
            (shutil.rmtree if each.is_dir() else Path.unlink)(each)
        path = elsewhere.write("set.rtz", archive)
        assert [each for each in elsewhere.inspect(path)["warnings"] if "in no channel" not in each] == []
        assert sound.rms(before) > 0.005 and np.array_equal(elsewhere.render(path, 0.5, note(0, SNARE)), before)
