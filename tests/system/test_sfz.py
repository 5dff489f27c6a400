"""SFZ files: their syntax, and each family of opcodes, measured in renders."""

import re
import struct

import numpy as np
import pytest
from pytest import approx

from support import sound
from support.banks import ID, cc, in_order, note, part, play, sampleplay
from support.patches import tempo
from support.world import shared_file

LEVEL = 0.25
TONE = "sample=tone.wav loop_mode=loop_continuous"
HZ = 1000


@pytest.fixture
def sfz(world):
    """Renders the text of an SFZ file. tone.wav is 1 kHz; a.wav to d.wav are 100 to 400 Hz."""
    world.wav("tone.wav", sound.sine(HZ, 0.5))
    for index, name in enumerate("abcd"):
        world.wav(f"{name}.wav", sound.sine(100 * (index + 1), 1.0))

    def render(text, events=note(0, 60), seconds=0.4, both=False, **options):
        heard = play(world, world.write("test.sfz", text), events, seconds, **options)
        return heard if both else heard[:, 0]

    return render


def level(signal, start=0.1, end=0.2):
    return sound.rms(part(signal, start, end)) * np.sqrt(2) / LEVEL


def level_near(signal, seconds):
    return level(signal, seconds - 0.001, seconds + 0.001)


def cents(signal, start=0.1, end=0.3):
    return sound.cents(sound.pitch(part(signal, start, end)), HZ)


def letters(signal, count, apart=0.2):
    """Which of a.wav to d.wav sound in each stretch."""
    stretches = [part(signal, index * apart + 0.04, index * apart + 0.14) for index in range(count)]
    return ["".join(name for index, name in enumerate("abcd") if sound.level_at(each, 100 * (index + 1)) > 0.01)
            for each in stretches]


def strokes(*keys, velocity=127):
    return [line for index, key in enumerate(keys) for line in note(0.2 * index, key, velocity, 0.15)]


def warnings(world, text):
    return world.inspect(world.patch(sampleplay(world.write("test.sfz", text))))["warnings"]


def test_a_plain_region_plays_its_sample_exactly_from_the_frame_of_its_note(sfz):
    heard = sfz("<region> sample=tone.wav", note(1001 / 48000, 60), 0.6)
    assert np.concatenate([np.zeros(1001), sound.sine(HZ, 0.5)]) == approx(heard[:25001], abs=1e-6)
    assert sound.peak(heard[25100:]) == 0


def test_opcodes_are_inherited_and_a_new_header_starts_afresh(sfz):
    heard = sfz("""<global> pitch_keytrack=0 sample=a.wav
                   <master> sample=b.wav <group> sample=c.wav <region> key=1 sample=d.wav <region> key=2
                   <group> <region> key=3 <master> <region> key=4""", strokes(1, 2, 3, 4), 0.8)
    assert letters(heard, 4) == ["d", "c", "b", "a"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_includes_definitions_paths_and_note_names(world, sfz, encoding):
    world.wav("My Sounds/Sub/é one two.wav", sound.sine(100, 1))
    world.write("parts/keys.sfzh", "#define $KEY c#4\r\n#define $KEY2 eb4 // comment\r\n")
    text = """/* a\r\n <region> sample=gone.wav */ #include "parts\\keys.sfzh"\r\n<control> default_path=my sounds\\\r
              <region>sample=Sub\\é One Two.wav key=$KEY<region> key=$KEY2 sample=Sub/é one two.wav tune=1200 //x\r\n"""
    assert letters(sfz(text.encode(encoding), strokes(61, 62, 63), 0.6), 3) == ["a", "", "b"]
    assert warnings(world, text.encode(encoding)) == []


def test_each_unsupported_opcode_is_named_once_with_its_line(world, sfz):
    said = warnings(world, "<region> sample=a.wav\nwobble=1 effect1=9\n<region> sample=a.wav wobble=2 pan=left\n<effect> x=1")
    assert len(said) == 4
    for words, warning in zip(['test.sfz:2: unsupported opcode "wobble"', '"effect1"', "test.sfz:3: pan", "<effect>"], said):
        assert words in warning


@pytest.mark.parametrize("text, words", [
    ('#include "test.sfz"', "include itself"),
    ("<region", 'test.sfz:1: a header lacks its ">"'),
    ("", "no <region>"),
    ("#define $A xxxxxxxxxxxxxxxx\n" + "#define $A $A$A$A$A\n" * 30, "longer than 64 MB"),
    ("<region> sample=gone.wav", 'test.sfz:1: sample "gone.wav" not found'),
], ids=["cycle", "header", "empty", "bomb", "missing"])
def test_a_bad_file_is_explained(world, text, words):
    assert any(words in warning for warning in warnings(world, text))


def test_velocity_zones_and_round_robin(sfz):
    text = """<global> amp_veltrack=0 <region> hivel=63 sample=a.wav
              <group> lovel=64 seq_length=3 <region> sample=b.wav <region> seq_position=2 sample=c.wav
              <region> seq_position=3 sample=d.wav"""
    assert letters(sfz(text, strokes(60, 60, 60, 60, velocity=64), 0.8), 4) == ["b", "c", "d", "b"]
    assert letters(sfz(text, strokes(60, velocity=63)), 1) == ["a"]


def test_random_regions_take_their_shares_one_at_a_time(sfz):
    heard = letters(sfz("<region> hirand=0.25 sample=a.wav <region> lorand=0.25 sample=b.wav", strokes(*[60] * 100), 20), 100)
    assert set(heard) == {"a", "b"} and 12 <= heard.count("a") <= 38


@pytest.mark.parametrize("opcodes, events", [
    ("locc20=64 hicc20=100", cc(0.18, 20, 64) + cc(0.38, 20, 101)),
    ("lobend=1 hibend=8000", [f"0.18 /tactus/bend {ID} 1", f"0.38 /tactus/bend {ID} 8001"]),
    ("lochanaft=10 hichanaft=20", [f"0.18 /tactus/pressure {ID} 10", f"0.38 /tactus/pressure {ID} 21"]),
    ("lobpm=140 hibpm=150", ["0.18 /tactus/set 2 tempo 140", "0.38 /tactus/set 2 tempo 150"]),
    ("lokey=60 sw_lokey=24 sw_hikey=25 sw_last=24", note(0.17, 24, 1, 0.01) + note(0.37, 25, 1, 0.01)),
    ("lokey=60 sw_down=24", note(0.17, 24, 1, 0.2)),
    ("lokey=60 sw_up=24", note(0, 24, 1, 0.17) + note(0.37, 24, 1)),
    ("lokey=60 sw_previous=30", note(0.17, 30, 1, 0.01)),
    ("lokey=60 trigger=legato", note(0.17, 30, 1, 0.1)),
    ("lokey=60 trigger=first", note(0, 30, 1, 0.17) + note(0.37, 30, 1)),
    ("lokey=60 lovel=10 hivel=20 sw_vel=previous amp_veltrack=0", note(0.17, 30, 15, 0.01)),
])
def test_a_condition_lets_only_the_second_note_through(world, sfz, opcodes, events):
    bank = world.write("test.sfz", f"<region> sample=a.wav {opcodes}")
    heard = world.render([sampleplay(bank), tempo(120)], 0.6, in_order(events + strokes(60, 60, 60)))
    assert letters(heard[:, 0], 3) == ["", "a", ""]


def test_a_controller_triggers_a_region(sfz):
    heard = sfz("<region> sample=a.wav end=7199 hikey=-1 on_locc64=100 on_hicc64=127",
                note(0, 60) + cc(0.2, 64, 127) + cc(0.4, 64, 0), 0.6)
    assert letters(heard, 3) == ["", "a", ""]


def test_a_release_trigger_waits_for_the_pedal_and_fades_with_the_time_held(sfz):
    text = "<region> sample=tone.wav trigger=release rt_decay=20"
    assert sound.db(level(sfz(text, note(0, 60, 127, 0.3), 0.6), 0.35, 0.45)) == approx(-6, abs=0.05)
    pedalled = cc(0, 64, 127) + note(0, 60, 127, 0.1) + cc(0.4, 64, 0)
    assert sound.onsets(sfz(text, pedalled, 0.6)) == approx([19201], abs=1)
    assert sound.onsets(sfz(text.replace("=release", "=release_key"), pedalled, 0.6)) == approx([4801], abs=1)


def test_pedals_hold_notes(sfz):
    text = "<region> key=1 sample=a.wav <region> key=2 sample=b.wav"
    assert letters(sfz(text, cc(0.1, 64, 127) + strokes(1, 2) + cc(0.6, 64, 0), 0.8), 4) == ["a", "ab", "ab", ""]
    assert letters(sfz(text, cc(0.1, 66, 127) + strokes(1, 2) + cc(0.6, 66, 0), 0.8), 4) == ["a", "ab", "a", ""]


@pytest.mark.parametrize("mode, left", [("", 0), ("off_mode=normal", 0.33), ("off_time=0.2", 0.5)])
def test_a_group_chokes_another_without_a_click(sfz, mode, left):
    heard = sfz(f"<region> key=1 {TONE} off_by=7 ampeg_release=1 {mode} <region> key=2 sample=*silence group=7",
                note(0, 1) + note(0.2, 2), 0.5)
    assert level_near(heard, 0.19) == approx(1, abs=0.01) and level_near(heard, 0.3) == approx(left, abs=0.01)
    assert sound.clickiness(heard[400:]) < 1e-4


@pytest.mark.parametrize("opcodes, voices", [("", 3), ("note_polyphony=1", 2), ("polyphony=1", 1)])
def test_polyphony_limits(sfz, opcodes, voices):
    heard = sfz(f"<region> {TONE} pitch_keytrack=0 {opcodes}", note(0, 60) + note(0.01, 60) + note(0.02, 61))
    assert level(heard) == approx(voices, abs=0.01)


@pytest.mark.parametrize("opcodes, start, end", [
    ("", 0, 0.1), ("loop_mode=one_shot", 0, 0.5), ("count=3", 0, 1.5), ("delay=0.05", 0.05, 0.1), ("delay=0.2", None, None),
    ("loop_mode=one_shot offset=12000", 0, 0.25), ("loop_mode=one_shot end=9599", 0, 0.2), ("end=-1", None, None),
    ("loop_mode=one_shot delay_cc7=0.127 offset_cc7=12700", 0.1, 0.1 + 14000 / 48000),
    ("loop_mode=loop_sustain loop_start=0 loop_end=47 ampeg_release=100", 0, 0.6),
])
def test_when_a_sample_starts_and_ends(sfz, opcodes, start, end):
    loud = np.flatnonzero(np.abs(sfz(f"<region> sample=tone.wav {opcodes}", note(0, 60, 127, 0.1), 1.6)) > 1e-3) / 48000
    assert (list(loud[[0, -1]]) if len(loud) else [None, None]) == approx([start, end], abs=0.007)


def test_sync_beats_waits_for_the_grid(world, sfz):
    bank = world.write("test.sfz", "<region> sample=tone.wav sync_beats=1 sync_offset=0.5")
    assert sound.onsets(world.render([sampleplay(bank), tempo(120)], 1, note(0.1, 60))[:, 0]) == approx([36001], abs=1)


@pytest.mark.parametrize("key", [24, 59, 60, 79, 90])
@pytest.mark.parametrize("frames", [48, 4800])
def test_a_loop_has_no_seam_at_any_speed(world, sfz, key, frames):
    world.wav("tone.wav", np.concatenate([sound.sine(HZ, 0.01 + frames / 48000), np.ones(100)]))
    heard = part(sfz(f"<region> sample=tone.wav loop_start=480 loop_end={479 + frames}", note(0, key), 2), 0.01, 2)
    turn = 2 * np.pi * HZ * 2 ** ((key - 60) / 12) / 48000
    assert sound.peak(heard[2:] - 2 * np.cos(turn) * heard[1:-1] + heard[:-2]) < 1e-4
    assert sound.peak(heard) == approx(LEVEL, abs=1e-3)


def test_a_sound_file_gives_its_own_loop_and_root_key(world, sfz):
    wave = sound.wav_bytes(np.concatenate([sound.sine(HZ, 0.1), np.zeros(4800)]))
    wave += b"smpl" + struct.pack("<16I", 60, 0, 0, 0, 72, 0, 0, 0, 1, 0, 0, 0, 0, 4799, 0, 0)
    world.write("looped.wav", b"RIFF" + struct.pack("<I", len(wave) - 8) + wave[8:])
    assert sfz("<region> sample=looped.wav pitch_keycenter=sample", note(0, 72), 1) == approx(sound.sine(HZ, 1), abs=1e-5)


@pytest.mark.parametrize("opcodes, events, expected", [
    ("", note(0, 67), 700), ("pitch_keycenter=c5", note(0, 60), -1200), ("transpose=2 tune=-30", note(0, 60), 170),
    ("pitch_keytrack=-50", note(0, 64), -200), ("pitch_veltrack=1270", note(0, 60, 100), 1000), ("", note(0, 60.5), 50),
    ("pitch_oncc20=1270", note(0, 60) + cc(0.05, 20, 30), 300), ("tune_cc20=200 tune_curvecc20=1", note(0, 60), -200),
    ("", note(0, 60) + [f"0.05 /tactus/bend {ID} 8191"], 200),
    ("bend_up=1200 bend_down=-700", note(0, 60) + [f"0.05 /tactus/bend {ID} -8192"], -700),
    ("bend_up=1200 bend_step=100", note(0, 60) + [f"0.05 /tactus/bend {ID} 2200"], 300),
    ("pitcheg_depth=600 pitcheg_sustain=50 pitcheg_decay=0.05", note(0, 60), 300),
    ("pitcheg_vel2depth=1270 pitcheg_hold=1", note(0, 60, 50), 500),
])
def test_pitch(sfz, opcodes, events, expected):
    assert cents(sfz(f"<region> {TONE} {opcodes}", events)) == approx(expected, abs=0.5)


@pytest.mark.parametrize("opcodes, events, expected", [
    ("volume=-6.0206", note(0, 60), 0.5), ("amplitude=30", note(0, 60), 0.3), ("", note(0, 60, 64), (64 / 127) ** 2),
    ("amp_veltrack=0", note(0, 60, 1), 1), ("amp_veltrack=-100", note(0, 60, 64), 1 - (64 / 127) ** 2),
    ("amp_velcurve_1=0.2 amp_velcurve_3=0.4", note(0, 60, 2), 0.3),
    ("amp_keytrack=-2 amp_keycenter=50", note(0, 60), 0.1), ("global_volume=-10 group_volume=-10", note(0, 60), 0.1),
    ("volume_oncc20=-20", note(0, 60) + cc(0.02, 20, 127), 0.1), ("gain_cc20=-20", cc(0, 20, 127) + note(0, 60), 0.1),
    ("amplitude_oncc20=100", note(0, 60), 0), ("amplitude_oncc20=100 <control> set_cc20=50.8", note(0, 60), 0.4),
    ("amplitude_oncc7=100", cc(0, 7, 127) + note(0, 60), 1), ("", cc(0, 7, 50) + note(0, 60), 0.25),
    ("amplitude_oncc20=100 amplitude_curvecc20=9 <curve> curve_index=9 v000=0.7", note(0, 60), 0.7),
    ("xfin_lovel=50 xfin_hivel=100 amp_veltrack=0", note(0, 60, 75), 0.5 ** 0.5),
    ("xfout_lokey=58 xfout_hikey=66 xf_keycurve=gain", note(0, 60), 0.75),
    ("xfin_locc1=0 xfin_hicc1=100", note(0, 60) + cc(0.02, 1, 25), 0.5),
])
def test_level(sfz, opcodes, events, expected):
    heard = sfz(f"<region> {TONE} {opcodes}", events)
    assert level(heard) == approx(expected, abs=2e-3)
    assert sound.clickiness(heard[400:]) < 1e-3


def test_random_amounts_differ_from_note_to_note_within_their_ranges(sfz):
    heard = sfz(f"<region> {TONE} amp_random=6 pitch_random=100", strokes(*[60] * 20), 4)
    levels = [sound.db(level(heard, 0.2 * i + 0.02, 0.2 * i + 0.14)) for i in range(20)]
    pitches = [cents(heard, 0.2 * i + 0.02, 0.2 * i + 0.14) for i in range(20)]
    assert -0.1 < min(levels) < 2 < 4 < max(levels) < 6.1 and -1 < min(pitches) < 30 < 70 < max(pitches) < 101


@pytest.mark.parametrize("opcodes, expected", [
    ("", [[1, 0], [0, 1]]), ("width=0", [[0.5, 0.5], [0.5, 0.5]]), ("width=-100", [[0, 1], [1, 0]]),
    ("pan=-100", [[1.414, 0], [0, 0]]), ("width=0 position=100", [[0, 0], [0.707, 0.707]]),
    ("pan_oncc20=100 <control> set_cc20=127", [[0, 0], [0, 1.414]]), ("pan=50", [[0.541, 0], [0, 1.307]]),
])
def test_pan_width_and_position(world, sfz, opcodes, expected):
    world.wav("wide.wav", np.stack([sound.sine(300, 1), sound.sine(700, 1)], axis=1))
    heard = part(sfz(f"<region> sample=wide.wav {opcodes}", both=True), 0.1, 0.3)
    levels = [[sound.level_at(heard[:, side], hz) / LEVEL for hz in (300, 700)] for side in (0, 1)]
    assert np.array(levels) == approx(np.array(expected), abs=2e-3)


def test_output_picks_a_pair(sfz):
    heard = sfz(f"<region> {TONE} output=1", both=True, channels=4)
    assert [level(heard[:, channel]) for channel in range(4)] == approx([0, 0, 1, 1], abs=1e-3)


def test_the_amplitude_envelope(sfz):
    heard = sfz(f"""<region> {TONE} ampeg_delay=0.1 ampeg_start=20 ampeg_attack=0.4 ampeg_vel2attack=-0.2 ampeg_hold=0.1
                    ampeg_decay=0.2 ampeg_sustain=40 ampeg_release=0.4""", note(0, 60, 127, 0.8), 1.3)
    times = [0.05, 0.2, 0.35, 0.42, 0.7, 0.85, 1.25]
    assert [level_near(heard, each) for each in times] == approx([0, 0.6, 1, 0.6, 0.4, 0.1, 0], abs=0.01)


def test_an_envelope_of_zeros_does_not_click(sfz):
    for opcodes in ["ampeg_release=0", "ampeg_hold=0.0502 ampeg_sustain=0", "offset=12", "end=2411 loop_mode=one_shot"]:
        assert sound.clickiness(sfz(f"<region> sample=a.wav {opcodes}", note(0.01, 60, 127, 0.1025))) < 2e-3, opcodes


def test_the_pitch_envelope(sfz):
    heard = sfz(f"<region> {TONE} pitcheg_depth=1200 pitcheg_delay=0.2 pitcheg_attack=0.4 pitcheg_decay=0.4", seconds=1.2)
    assert [cents(heard, each - 0.01, each + 0.01) for each in (0.1, 0.4, 0.9, 1.1)] == approx([0, 600, 300, 0], abs=10)


@pytest.mark.parametrize("opcodes, expected_db", [
    ("cutoff=1000", -3), ("cutoff=250", -24.1), ("cutoff=1000 resonance=9", 6), ("cutoff=250 fil_type=lpf_1p", -12.3),
    ("cutoff=500 fil_type=lpf_4p", -24.6), ("cutoff=500 fil_type=lpf_6p", -36.9), ("cutoff=2000 fil_type=hpf_2p", -12.4),
    ("cutoff=2000 fil_type=hpf_1p", -7), ("cutoff=1000 fil_type=bpf_2p", 0), ("cutoff=250 fil_type=bpf_2p", -9.1),
    ("cutoff=900 fil_type=brf_2p", -16.6), ("cutoff=250 fil_keytrack=100 fil_keycenter=36", -3),
    ("cutoff=250 fil_veltrack=2400", -3), ("cutoff=500 cutoff_cc11=1200", -3), ("cutoff=250 fileg_depth=2400 fileg_hold=1", -3),
    ("eq1_freq=1000 eq1_gain=-12", -12), ("eq2_gain=6 eq2_freq=500 eq2_bw=2", 3), ("eq3_freq=1000 eq3_gaincc11=6", 6),
    ("eq1_vel2freq=950 eq1_vel2gain=-6 eq2_freq=1000 eq2_gain=-3 cutoff=1000", -12),
])
def test_filters_and_equalisers(sfz, opcodes, expected_db):
    assert sound.db(level(sfz(f"<region> {TONE} {opcodes}"))) == approx(expected_db, abs=0.15)


def test_lfos(sfz):
    heard = sfz(f"<region> {TONE} amplfo_freq=2 amplfo_depth=6 amplfo_delay=0.25 amplfo_fade=0.25", seconds=1)
    assert [sound.db(level_near(heard, each)) for each in (0.125, 0.375, 0.625, 0.875)] == approx([0, 3, -6, 6], abs=0.1)
    heard = sfz(f"<region> {TONE} pitchlfo_freqcc11=2 pitchlfo_depthcc1=100", cc(0, 1, 127) + note(0, 60), 0.5)
    assert [cents(heard, each - 0.01, each + 0.01) for each in (0.125, 0.375)] == approx([100, -100], abs=2)
    heard = sfz(f"<region> {TONE} cutoff=500 fillfo_freq=1 fillfo_depth=1200", seconds=1)
    assert [sound.db(level_near(heard, each)) for each in (0.25, 0.75)] == approx([-3, -24.1], abs=0.2)


def test_the_regression_suite_loads_and_only_its_effect_sends_are_unsupported(world):
    files = sorted(shared_file("sfz").rglob("*.sfz"))
    patch = world.patch(*[sampleplay(path, id=100 + index, amp=0.002) for index, path in enumerate(files)])
    events = [line for index in range(len(files)) for line in note(0, 60, id=100 + index)]
    said = world.tactus("render", patch, "-o", "all.wav", "--seconds", 0.2, "--library", shared_file("sfz"),
                        "--events", world.write("events.txt", "\n".join(events))).stderr.splitlines()
    assert len(files) == 145 and len(said) == 4 and all(re.search(r'unsupported opcode "effect[12]"', each) for each in said)
