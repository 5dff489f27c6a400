"""The Sampleplay on the table, and the banks of each format, in renders."""

import numpy as np
import pytest
from pytest import approx

from support import agreement, banks, sound
from support.banks import ID, cc, installed, note, part, play, sampleplay
from support.patches import element, sequencer, tangible, tempo

SINE = "<region> sample=*sine volume=-12"


def warnings(world, *tangibles):
    return world.inspect(world.patch(*tangibles))["warnings"]


def key_heard(signal, start, end):
    return round(69 + sound.cents(sound.pitch(part(signal[:, 0], start, end)), 440) / 100, 1)


def tones(signal, start, *candidates):
    return [hz for hz in candidates if sound.level_at(part(signal, start + 0.05, start + 0.15), hz) > 0.002]


def test_soundfonts_sound_as_in_fluidsynth(world):
    count, misses = agreement.measure(world, installed(banks.TIMGM), every=9)
    assert count == 96 and len(misses) <= 0.05 * count, misses


def test_a_filter_envelope_released_during_its_attack_falls_from_where_it_is(world):
    preset = next(each for each in banks.presets_of(installed(banks.TIMGM)) if each[2] == "Reverse Cymbal")
    assert max(np.ptp(case.levels_db) for case in agreement.cases_of(world, banks.TIMGM, *preset)) < 3


def test_a_missing_default_bank_and_instrument_fall_back_with_warnings(world):
    installed(banks.TIMGM)
    patch = [sampleplay("default.sf2", "TR-101 Drumset", "Grungy Ramp Bass")]
    said = warnings(world, *patch)
    assert len(said) == 2 and "General MIDI" in said[0] and 'no instrument "Grungy Ramp Bass"' in said[1]
    assert key_heard(world.render(patch, 0.5, note(0, 69)), 0.1, 0.5) == approx(69, abs=0.1)


def test_instruments_are_picked_by_name_and_subtype(world):
    def heard(*names, **attributes):
        return world.render([sampleplay(installed(banks.TIMGM), *names, **attributes)], 0.3, note(0, 38)).tobytes()

    assert heard() == heard("Piano 1") == heard("Standard", "piano 1") != heard("Standard", "Tuba")
    assert heard(subtype="drum") == heard("Standard", "Tuba", subtype="drum") == heard("Standard") != heard()


def test_placing_or_turning_it_plays_its_note_but_loading_does_not(world):
    bank = world.write("sine.sfz", SINE)
    events = [f"0.2 /tactus/dock {ID}", f"0.3 /tactus/place {ID} 0 -0.6 0", f"1 /tactus/set {ID} midifreq 67.2",
              f"1.6 /tactus/set {ID} midifreq 66.9", f"1.6 /tactus/set {ID} amp 0.5"]
    heard = world.render([sampleplay(bank)], 2, events)
    assert sound.onsets(heard[:, 0]) / 48000 == approx([0.3, 1], abs=0.003)
    assert [key_heard(heard, 0.35, 0.65), key_heard(heard, 1.05, 1.35)] == [60, 67]


@pytest.mark.parametrize("subtype, keys", [("synth", [62, 64]), ("drum", [36, 39])])
def test_a_sequence_is_transposed_and_tonalized_only_for_a_synth(world, subtype, keys):
    whole_tones = tangible("Tonalizer", 3, 0.5, 0.5, element("tone", key=0, scale=[1, 0, 1, 0, 1, 0, 0, 1, 0, 1, 0, 0]))
    heard = world.render([sampleplay(world.write("sine.sfz", SINE), subtype=subtype, midifreq=62), tempo(60), whole_tones,
                          sequencer(6, 0.2, -0.7, [1] * 16, 2, [0, 3] * 8)], 1)
    assert [key_heard(heard, 0.02, 0.24), key_heard(heard, 0.52, 0.74)] == approx(keys, abs=0.1)


def test_voices_are_stolen_without_a_click_only_beyond_512(world):
    bank = world.write("sine.sfz", "<region> sample=*sine volume=-60 pitch_keytrack=0 pitch_keycenter=60 tune=-466.5")
    period = 1 / sound.note_hz(60 - 4.665)
    heard = play(world, bank, [line for i in range(700) for line in note(i * period, i % 128)], 4)[:, 0]
    assert sound.peak(part(heard, 300 * period, 301 * period)) == approx(0.301, rel=0.01)
    assert sound.peak(part(heard, 3.6, 4)) == approx(0.512, rel=0.01)
    assert sound.clickiness(heard) < 2e-5


def test_changing_the_bank_fades_the_old_one_and_loses_no_note(world):
    bank = world.write("sine.sfz", SINE)
    world.write("high.sfz", SINE + " transpose=12 ampeg_attack=0.005")
    heard = play(world, bank, note(0, 60) + [f"0.2 /tactus/set {ID} filename high.sfz"] + note(0.2, 60), 0.6)
    assert tones(heard[:, 0], 0.2, sound.note_hz(60), sound.note_hz(72)) == [sound.note_hz(72)]
    assert sound.clickiness(heard[400:, 0]) < 1e-3


def test_every_block_size_and_instruction_set_gives_the_same_sound(world):
    events = [line for i in range(40) for line in note(0.0131 * i, 30 + 2 * i, 90, 0.2)] + cc(0.3, 1, 127)

    def heard(**options):
        return play(world, installed(banks.TIMGM), events, 1, "Synth Brass 1", amp=0.2, **options)

    reference = heard(isa="baseline")
    assert sound.peak(reference) > 0.02 and heard() == approx(reference, abs=1e-4)
    assert np.array_equal(heard(block=37), heard())


@pytest.mark.parametrize("name, damage", [
    ("cut.sf2", lambda data: data[:len(data) // 2]),
    ("tables.sf2", lambda data: data.replace(b"pbag", b"xxxx")),
    ("empty.sf2", lambda data: b""),
    ("noise.gig", lambda data: data[1000:9000]),
    ("noise.bin", lambda data: data[1000:9000]),
    ("drumkit.xml", lambda data: b"<drumkit_info><name>"),
])
def test_a_damaged_bank_is_named_and_the_rest_plays(world, name, damage):
    world.write(name, damage(installed(banks.TIMGM).read_bytes()))
    patch = [sampleplay(name), sampleplay(world.write("sine.sfz", SINE), id=49, x=0.5)]
    said = warnings(world, *patch)
    assert len(said) == 1 and f'bank "{name}" cannot be played' in said[0]
    assert key_heard(world.render(patch, 0.3, note(0, 60) + note(0, 72, id=49)), 0, 0.3) == 72


@pytest.mark.parametrize("bank", banks.AVL_KITS, ids=lambda path: path.stem)
def test_a_closed_hi_hat_chokes_the_open_one_in_the_avl_kits(world, bank):
    def ringing(*more):
        return sound.rms(part(play(world, installed(bank), note(0, 46) + list(more), 0.4, subtype="drum"), 0.2, 0.4))

    assert ringing(*note(0.1, 42, 1)) < 0.01 * ringing() and ringing(*note(0.1, 36, 1)) == approx(ringing(), rel=0.01)


def test_the_hydrogen_kit_plays_its_samples_by_velocity(world):
    kit = installed(banks.GM_ROCK_KIT)
    for velocity, name in [(20, "Softest"), (64, "Med"), (127, "Hardest")]:
        heard = play(world, kit.parent, note(0, 36, velocity, 0.01), 0.2, subtype="drum", amp=0.5, rate=44100)[:, 0]
        recorded = sound.read_wav(kit.parent / f"Kick-{name}.wav")[:len(heard), 0] / 32768
        assert heard[:len(recorded)] == approx(recorded * 0.5 * velocity / 127, abs=1e-4)


def test_hydrogen_mute_groups_round_robin_and_old_layouts(world):
    for hz in (100, 200, 300, 400):
        world.wav(f"kit/{hz}.wav", sound.sine(hz, 2))
    world.write("kit/drumkit.xml", """<drumkit_info><name>Old</name><instrumentList>
        <instrument><name>Open</name><filename>100.wav</filename><muteGroup>0</muteGroup><pan_L>1</pan_L><pan_R>0</pan_R></instrument>
        <instrument><name>Closed</name><muteGroup>0</muteGroup><layer><filename>100.wav</filename><pitch>12</pitch></layer></instrument>
        <instrument><name>Snare</name><sampleSelectionAlgo>ROUND_ROBIN</sampleSelectionAlgo><instrumentComponent>
          <layer><filename>300.wav</filename></layer><layer><filename>400.wav</filename></layer></instrumentComponent></instrument>
        </instrumentList></drumkit_info>""")
    heard = play(world, "kit/drumkit.xml", note(0, 36) + note(0.2, 37) + note(0.4, 38) + note(0.6, 38), 0.8)
    assert [tones(heard[:, 0], 0.2 * i, 100, 200, 300, 400) for i in range(4)] == [[100], [200], [200, 300], [200, 300, 400]]
    assert sound.peak(part(heard[:, 1], 0, 0.2)) == 0


def test_a_gig_bank_plays_its_dimensions_loops_and_key_groups(world):
    bank = banks.write_gig(world)
    strokes = [(36, 63), (36, 64), (38, 127), (40, 127), (40, 127)]
    events = [line for i, (key, velocity) in enumerate(strokes) for line in note(0.5 * i, key, velocity, 0.2)]
    heard = play(world, bank, events + note(2.5, 46) + note(2.7, 42) + note(2.9, 49), 3.2, subtype="drum")
    every = (100, 200, 300, 500, 600, 700, 800, 900, 2000, 3000)
    assert [tones(heard[:, 0], start, *every) for start in (0, 0.5, 1, 1.5, 2, 2.5, 2.7, 2.9)] == [
        [100], [200], [300, 500], [600], [700], [3000], [2000], [800, 2000]]
    assert tones(heard[:, 1], 2.9, *every) == [900, 2000]
    lead = part(play(world, bank, note(0, 81), 3)[:, 0], 2.5, 3)
    assert sound.pitch(lead) == approx(882, abs=0.1) and sound.peak(lead) == approx(0.25, abs=0.01)
