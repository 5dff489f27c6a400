"""`tactus export`, read back by a reader that is first proved on a project FL Studio saved."""

import math
import signal
import zipfile

import numpy as np
import pytest

from support import flp, smf, sound
from support.patches import envelope, hardlink, loop, oscillator, sequencer, tangible, tempo
from support.world import TACTUS, shared_file, wait_for

BAR = 384  # ticks
BAR_FRAMES = 96000  # at 120 BPM
TUNE = {0: 0, 4: 7, 6: 12, 10: -5}  # step: semitones


def melody(id=47, x=0.0, y=-0.6, **attributes):
    """An Oscillator at A3, and beside it Sequencer id - 40, which plays TUNE."""
    return [oscillator(id, x, y, envelope(attack=1, release=5), midifreq=57, color="ed0000ff", **attributes),
            sequencer(id - 40, 1.3 * x, 1.3 * y, [int(step in TUNE) for step in range(16)], duration=0.5,
                      semitones=[TUNE.get(step, 0) for step in range(16)])]


def beat(world, name="beat.wav", hz=1000):
    """Two beats at 100 BPM, with a burst a little after each, the second softer."""
    samples = np.zeros(57600)
    for start, level in [(9000, 0.3), (37800, 0.15)]:
        samples[start:start + 480] = sound.sine(hz, 0.01, level) * np.hanning(480)
    world.wav(name, samples)
    return name, 2


def export(world, tangibles, bars, *options, events=None, output="song.flp", **keywords):
    patch = world.patch(tempo(120), *tangibles) if isinstance(tangibles, list) else tangibles
    if events:
        options += ("--events", world.write("events.txt", "\n".join(events)))
    (world.folder / "out").mkdir(exist_ok=True)
    result = world.tactus("export", patch, "-o", f"out/{output}", "--bars", bars, *options, **keywords)
    return flp.Project(world.folder / "out" / output) if output.endswith(".flp") and not keywords else result


def assert_same_onsets(project, render, least):
    wanted, found = (sound.onsets(each, 0.01, gap=1000) for each in (render, project.mix(len(render))))
    assert len(wanted) >= least and len(found) == len(wanted)
    assert np.abs(found - wanted).max() <= 130  # half a tick


def files(world):
    return sorted(each.name for each in (world.folder / "out").iterdir())


@pytest.fixture
def reference():
    return flp.Project(shared_file("flp/fl20-reference.flp"))


def test_the_reader_understands_a_project_that_fl_studio_saved(reference):
    assert (reference.version, reference.bpm, reference.ppq, reference.meter) == ("20.0.5.91", 120, 96, (4, 4))
    assert [each.type for each in reference.channels] == [0, 0, 0, 0, 4, 5, 5]
    assert [each.insert for each in reference.channels[:5]] == [1, 2, 3, 4, 0]
    assert reference.channels[4].name == "coin 4" and reference.channels[4].path.endswith("/coin.wav")
    assert "ｉｃｅ　ｃａｓｔｌｅ" in reference.channels[4].path
    assert [(each.position, each.length, each.track, each.channel) for each in reference.clips] == [
        (0, 456, 1, 5), (0, 192, 3, 4), (752, 456, 2, 6), (1376, 456, 1, 5)]
    assert len(reference.inserts) == 127 and reference.notes() == []


def test_an_audio_clip_and_its_channel_match_the_reference_field_by_field(world, reference):
    project = export(world, [loop(24, 0.5, 0, beat(world))], 1)
    ours, theirs = project.clips[0].record, reference.clips[1].record
    # Channel, track and offsets are the clip's own; the position and length happen to agree.
    assert [ours[:6], ours[8:12], ours[14:24]] == [theirs[:6], theirs[8:12], theirs[14:24]]
    assert (project.clips[0].start, project.clips[0].end) == (0, 1000)

    def fields(channel):
        own = {64, 203, 128, 22, 196}  # index, name, colour, insert, path
        # The reference has a root key; and from 20.0 to 20.7, event 215 grew by a byte.
        return [(id, None if id in own else value[:157] if id == 215 else value)
                for id, value in channel.events if id != 135]

    assert fields(project.channels[0]) == fields(reference.channels[4])


def test_the_mixer_and_the_defaults_match_the_reference(world, reference):
    project = export(world, melody(), 1)
    for id in (226, 236, 235, 98, 154, 147):
        assert [each for each in project.events if each[0] == id] == [each for each in reference.events if each[0] == id]
    ours, theirs = (dict(each.events)[225] for each in (project, reference))
    assert set(flp._records(ours, 12)) <= set(flp._records(theirs, 12))
    assert [id for id, _ in project.channels[0].events] == [id for id, _ in reference.channels[4].events]
    assert project.channels[0][215][:156] == reference.channels[0][215][:156]


def test_a_sequencer_becomes_a_pattern_on_a_sampler_made_from_its_target(world):
    project = export(world, melody(), 4)
    assert (project.version, project.title, project.author, project.bpm) == ("20.7.2.1852", "Test", "Tests", 120)
    assert [(note.position, note.length, note.key) for note in project.notes()] == [
        (bar * BAR + step * 24, 12, 57 + semitones) for bar in range(4) for step, semitones in TUNE.items()]
    assert len(project.patterns) == 1 and [clip.length for clip in project.clips] == [BAR] * 4
    [channel] = project.channels
    assert (channel.type, channel.insert, channel.gated) == (flp.SAMPLER, 1, True)
    assert project.tracks == {1: ("Oscillator 47", 0x0000ED)} and project.inserts[1] == project.tracks[1]
    sample = sound.read_wav(project.folder / channel.path)[:, 0]
    assert sound.cents(sound.pitch(sample[:3000]), sound.note_hz(channel.root)) == pytest.approx(0, abs=2)
    assert files(world) == sorted(["song.flp", channel.path])


def test_notes_sound_at_the_pitch_and_level_that_the_engine_played(world):
    minor = tangible("Tonalizer", 3, 0.8, 0.5, '<tone key="1" scale="1,0,1,1,0,1,0,1,1,0,1,0"/>')
    for extra, note in [([minor], 57), ([], 57.3)]:
        tangibles = [tempo(120), *melody(), *extra]
        events = [f"0 /tactus/set 47 midifreq {note}", "0 /tactus/set 7 sequence.0.volumes.4 0.5",
                  f"0.9 /tactus/set 47 midifreq {note + 2.5}"]
        mix = export(world, tangibles[1:], 1, events=events).mix(BAR_FRAMES)
        render = world.render(tangibles, 2, events)[:, 0]
        for played in (slice(step * 6000 + 200, step * 6000 + 2900) for step in TUNE):
            assert sound.cents(sound.pitch(mix[played]), sound.pitch(render[played])) == pytest.approx(0, abs=6)
            assert sound.peak(mix[played]) == pytest.approx(sound.peak(render[played]), rel=0.02)


def test_clips_start_and_end_where_things_were_placed_switched_muted_and_removed(world):
    tangibles = [*melody(), loop(24, 0.6, 0.3, beat(world), beat(world, "other.wav", 2000), docked=1)]
    events = ["2.25 /tactus/place 24 0.6 0.3 0", "3.875 /tactus/mute 47 1", "5 /tactus/set 24 sample 1",
              "6 /tactus/mute 47 0", "7 /tactus/dock 24", "9 /tactus/mute 47 1"]
    project = export(world, tangibles, 5, events=events)
    assert project.spans(1) == [(0, 744), (3 * BAR, 4.5 * BAR)]
    assert [(clip.position, clip.length, clip.start, clip.end, project.channels[clip.channel].name)
            for clip in project.clips if clip.track == 2] == [
        (432, 144, 250, 1000, "Loop 24 beat"), (576, 192, 0, 1000, "Loop 24 beat"), (768, 192, 0, 1000, "Loop 24 beat"),
        (960, 192, 0, 1000, "Loop 24 other"), (1152, 192, 0, 1000, "Loop 24 other")]
    assert [(each.type, each.insert) for each in project.channels] == [(0, 1), (4, 2), (4, 2)]
    assert len(sound.read_wav(project.folder / project.channels[1].path)) == 48000  # two beats at 120 BPM
    assert_same_onsets(project, world.render([tempo(120), *tangibles], 10, events)[:, 0], least=20)


def test_loop_clips_are_the_render_sample_for_sample(world):
    tangibles = [loop(24, 0.5, 0, beat(world), amp=0.5, speed=2), tangible("Volume", 1, 2, 2, volume=60, docked=1)]
    mix = export(world, tangibles, 2).mix(2 * BAR_FRAMES)
    assert sound.peak(mix - world.render([tempo(120), *tangibles], 4)[:, 0]) < 1e-5 < 0.01 < sound.peak(mix)


def test_a_drone_is_a_stem_between_the_patterns_of_its_track(world):
    events = ["2 /tactus/dock 7", "4 /tactus/place 7 0 -0.78 0"]
    project = export(world, melody(), 3, events=events)
    assert [(clip.position, clip.length, clip.pattern is None) for clip in project.clips] == [
        (0, BAR, False), (BAR, BAR, True), (2 * BAR, BAR, False)]
    drone = slice(BAR_FRAMES, 2 * BAR_FRAMES)
    assert sound.peak((project.mix(3 * BAR_FRAMES) - world.render([tempo(120), *melody()], 6, events)[:, 0])[drone]) < 1e-6


def test_an_effect_chain_is_a_stem_with_its_tail_and_keeps_its_notes_muted(world):
    tangibles = [*melody(docked=1), tangible("Delay", 10, 0, -0.3, subtype="feedback", delay=0.6, fb=0.3)]
    events = ["2 /tactus/place 47 0 -0.6 0", "4 /tactus/dock 47", "4 /tactus/dock 7"]
    project = export(world, tangibles, 4, events=events)
    assert [name for name, _ in project.tracks.values()] == ["Oscillator 47 + Delay 10", "Oscillator 47 + Delay 10 (notes)"]
    [(start, end)] = project.spans(1)
    assert start == BAR and 2 * BAR < end < 4 * BAR
    assert project.notes() == [] and len(project.notes(muted=True)) == 4
    assert sound.peak(project.mix(4 * BAR_FRAMES) - world.render([tempo(120), *tangibles], 8, events)[:, 0]) < 2e-4


def test_tempo_changes_make_stems_that_keep_time(world):
    tangibles, events = [*melody(), loop(24, 0.6, 0.3, beat(world))], ["2 /tactus/set 2 tempo 80"]
    project = export(world, tangibles, 2, events=events)
    assert project.bpm == 120 and project.notes() == [] and project.spans(1) == [(0, 2.5 * BAR)]
    assert sound.peak(project.mix(240000) - world.render([tempo(120), *tangibles], 5, events)[:, 0]) < 1e-6


def test_a_sound_that_is_swept_while_it_plays_is_a_stem(world):
    project = export(world, melody(), 4, events=[f"{step / 4} /tactus/set 47 amp {0.1 + step / 100}" for step in range(30)])
    assert project.notes() == [] and project.channels[0].type == flp.AUDIO_CLIP


def test_live_notes_become_a_pattern(world):
    events = ["0 /tactus/note 47 60 127", "0.25 /tactus/note 47 64 64", "2.5 /tactus/note 47 60 0", "3 /tactus/note 47 64 0"]
    project = export(world, [oscillator()], 2, events=events)
    assert [(note.position, note.length, note.key, note.velocity) for note in project.notes()] == [
        (0, 480, 60, 100), (48, 528, 64, 50)]
    assert len(project.clips) == 1


def test_each_drum_gets_a_channel_and_a_sampled_instrument_keeps_its_pitch(world):
    for name, hz, seconds in [("kick", 90, 0.1), ("snare", 900, 0.05), ("tone", 440, 1)]:
        world.wav(f"{name}.wav", sound.sine(hz, seconds, 0.5))
    world.write("kit.sfz", "<region> sample=kick.wav key=36 <region> sample=snare.wav key=38 <region> sample=tone.wav key=40")
    world.write("keys.sfz", "<region> sample=tone.wav pitch_keycenter=69")
    kit = [tangible("Sampleplay", 5, 0, -0.6, subtype="drum", filename="kit.sfz", amp=1, midifreq=70),
           sequencer(6, 0, -0.8, [1, 0, 0, 0] * 4, semitones=[0, 0, 0, 0, 2, 0, 0, 0] * 2, duration=0.1)]
    project = export(world, kit, 2)
    assert [(each.name, each.root, each.gated) for each in project.channels] == [
        ("Sampleplay 5 drum 36", 36, False), ("Sampleplay 5 drum 38", 38, False)]
    assert [(note.position, note.channel, note.key) for note in project.notes()] == [
        (96 * beat, beat % 2, 36 + 2 * (beat % 2)) for beat in range(8)]
    assert sound.peak(project.mix(2 * BAR_FRAMES) - world.render([tempo(120), *kit], 4)[:, 0]) < 0.01
    keys = [tangible("Sampleplay", 47, 0, -0.6, subtype="synth", filename="keys.sfz", amp=1, midifreq=57), melody()[1]]
    project, render = export(world, keys, 1), world.render([tempo(120), *keys], 2)[:, 0]
    assert [note.key for note in project.notes()] == [57 + each for each in TUNE.values()]
    assert_same_onsets(project, render, least=4)


def test_every_kind_of_sequencer_and_loop_keeps_its_onsets(world):
    chord = '<sequence speed="1" tenori0="1,0,0,1,0,0,0,0,0,0,0,0,0,0,0,0" tenori4="1,0,0,0,0,0,0,1,0,0,0,0,0,0,0,0"/>'
    tone = melody()[0]
    for tangibles, notes in [([tone, tangible("Sequencer", 7, 0, -0.8, chord, subtype="tenori", duration=0.4)], 8),
                             ([tone, sequencer(7, 0, -0.8, [1, 0, 0, 1] * 4, subtype="random", duration=0.4)], 4),
                             ([loop(24, 0.5, 0, beat(world), subtype="pitchlock")], 0)]:
        project = export(world, world.patch(tempo(120, swing=0.4), *tangibles), 2)
        assert len(project.notes()) >= notes
        assert_same_onsets(project, world.render(world.folder / "patch.rtp", 4)[:, 0], least=4)


def test_hits_lfos_and_oneshots_are_stems(world):
    tangibles = [*melody(), tangible("LFO", 8, 0.2, -0.7, mult=0.8, freq=4), loop(24, 0, 0.7, beat(world), subtype="oneshot"),
                 sequencer(9, 0, 0.9, [1] + [0] * 15)]
    events = ["1 /hit 1 0.5 0.5 0.9 0", "2.5 /hit 2 0.2 0.5 0.7 1"]
    project = export(world, tangibles, 2, events=events)
    assert project.notes() == [] and project.tracks[len(project.tracks)][0] == "Cascade"
    assert project.spans(len(project.tracks))[0][0] == 192
    assert sound.peak(project.mix(2 * BAR_FRAMES) - world.render([tempo(120), *tangibles], 4, events)[:, 0]) < 2e-3


def test_source_overrides_the_choice_for_a_track(world):
    chain = [*melody(), tangible("Filter", 10, 0, -0.3, freq=120)]
    render = world.render([tempo(120), *chain], 4)[:, 0]
    for id in (7, 47, 10):
        project = export(world, chain, 2, "--source", f"{id}=pattern")
        assert len(project.notes()) == 8 and [each.type for each in project.channels] == [flp.SAMPLER]
    assert_same_onsets(project, render, least=8)
    project = export(world, melody(), 2, "--source", "47=audio")
    assert project.patterns == {} and [each.type for each in project.channels] == [flp.AUDIO_CLIP]
    assert_same_onsets(project, render, least=8)
    project = export(world, [oscillator()], 1, "--source", "47=pattern")
    assert len(project.notes()) == 1 and sound.peak(project.mix(BAR_FRAMES) - world.render([oscillator()], 2)[:, 0]) < 1e-6
    assert "tangible 99" in export(world, chain, 1, "--source", "99=audio", status=1).stderr
    assert "ID=pattern" in export(world, chain, 1, "--source", "47=midi", status=2).stderr


def test_another_meter_and_a_start_within_a_bar_keep_the_grid(world):
    project = export(world, world.patch(tempo(90, meter=3), *melody()), 4, events=["0 /take/clock 17 0"])
    assert (project.bpm, project.meter, project.spans(1)) == (90, (3, 4), [(192, 1152)])
    assert [note.position for note in project.notes()][:4] == [192, 240, 336, 480]


def test_names_in_any_script_survive(world):
    title, author, sample = "夜の卓 🎛 <&>", "Zoë Ωμέγα, محمد", "петля 100%: 鼓?.wav"
    patch = world.patch(tempo(120), loop(24, 0.5, 0, beat(world, sample)), loop(25, -0.5, 0, beat(world, sample)))
    patch.write_text(patch.read_text().replace('"Test"', '"夜の卓 🎛 &lt;&amp;>"').replace('"Tests"', f'"{author}"'))
    project = export(world, patch, 1, output="песня ♪.flp")
    assert (project.title, project.author, project.channels[0].name) == (title, author, "Loop 24 петля 100%: 鼓?")
    assert [each.path for each in project.channels] == [f"песня ♪ - Loop {id} петля 100__ 鼓_.wav" for id in (24, 25)]
    assert files(world) == sorted(["песня ♪.flp", *(each.path for each in project.channels)])


def test_files_of_one_name_in_two_folders_stay_apart(world):
    tangibles = [loop(24, 0.5, 0, beat(world, "a/Beat.wav"), beat(world, "b/beat.wav", 2000))]
    project = export(world, tangibles, 2, events=["2 /tactus/set 24 sample 1"])
    assert len({each.path.casefold() for each in project.channels}) == 2
    assert [round(sound.pitch(half), -2) for half in np.split(project.mix(2 * BAR_FRAMES), 2)] == [1200, 2400]


def test_a_zip_holds_the_project_and_its_files_side_by_side(world):
    export(world, [*melody(), loop(24, 0.6, 0.3, beat(world, "鼓.wav"))], 1, output="song.zip")
    assert files(world) == ["song.zip"]
    with zipfile.ZipFile(world.folder / "out/song.zip") as archive:
        archive.extractall(world.folder / "unpacked")
        project = flp.Project(world.folder / "unpacked/song.flp")
        assert sorted(archive.namelist()) == sorted(["song.flp", *(each.path for each in project.channels)])
    assert len(sound.onsets(project.mix(BAR_FRAMES), 0.01, gap=1000)) >= 6


def test_a_midi_file_has_the_notes_and_follows_the_tempo(world):
    tangibles = [*melody(), *melody(48, 0, 0.6), tangible("Filter", 10, 0, 0.3)]
    export(world, tangibles, 2, events=["2 /tactus/set 2 tempo 60"], output="song.mid")
    conductor, *tracks = smf.read(world.folder / "out/song.mid")
    assert [(beat, int.from_bytes(data, "big")) for beat, kind, data in conductor.metas if kind == 0x51] == [(0, 500000), (4, 1000000)]
    assert (0, 0x58, bytes([4, 2, 24, 8])) in conductor.metas and (0, 3, b"Test") in conductor.metas
    assert len(tracks) == 2 and files(world) == ["song.mid"]
    for channel, track in enumerate(tracks):
        assert track.notes == [(4 * bar + step / 4, 0.125, channel, 57 + semitones, 127)
                               for bar in range(2) for step, semitones in TUNE.items()]


def test_what_the_format_cannot_hold_is_refused_and_leaves_nothing(world):
    ring = [oscillator(100 + i, 0.8 * math.cos(i / 20.1), 0.8 * math.sin(i / 20.1), amp=0.005) for i in range(126)]
    assert "126 tracks" in export(world, ring, 1, status=1).stderr
    assert "ticks" in export(world, melody(), 20000000, status=1, timeout=30).stderr
    assert ".flp, .zip or .mid" in export(world, melody(), 1, output="song.als", status=2).stderr
    assert "--bars" in world.tactus("export", "patch.rtp", "-o", "out/song.flp", status=2).stderr
    assert files(world) == []
    assert len({each.insert for each in export(world, world.patch(tempo(500, meter=1), *ring[:125]), 1).channels}) == 125


def test_a_failed_export_leaves_the_earlier_one_as_it_was(world):
    export(world, [*melody(), oscillator(48, 0, 0.6, hardlink(-1))], 1)
    before = {each.name: each.read_bytes() for each in (world.folder / "out").iterdir()}
    full = world.run("sh", "-c", 'trap "" XFSZ; ulimit -f 2000; exec "$@"', "sh", TACTUS, "export", "patch.rtp",
                     "-o", "out/song.flp", "--bars", 8, status=1)
    assert "cannot write" in full.stderr
    slow = world.start(TACTUS, "export", "patch.rtp", "-o", "out/song.flp", "--bars", 1000)
    wait_for(lambda: len(files(world)) > len(before), "the export to begin writing", interval=0.002)
    slow.send_signal(signal.SIGINT)
    assert slow.wait(30) != 0
    assert {each.name: each.read_bytes() for each in (world.folder / "out").iterdir()} == before
