"""The coins' sound, measured in renders of events files."""

import numpy as np
import pytest

from support import sound
from support.coins import cascade, centroid, decay_seconds, hit, partials
from support.patches import oscillator, sequencer, tangible, tempo
from support.sound import RATE

SLOT_SECONDS = 2.5  # a coin is silent after this long


def strikes(world, *hits, patch=(), before=(), **options):
    """Renders each hit alone in its own stretch, and returns them as frames by channels."""
    events = [*before, *[hit(i * SLOT_SECONDS, **each) for i, each in enumerate(hits)]]
    return np.split(world.render(list(patch), len(hits) * SLOT_SECONDS, events, **options), len(hits))


def config(world, **settings):
    return world.write("tactus.yaml", "cascade:\n" + "".join(f"  {key}: {value}\n" for key, value in settings.items()))


def strike_under(world, state, at=0.5, **options):
    """The left channel of one hit, some time after a /state."""
    events = ([f"0 /state {state}"] if state else []) + [hit(at, y=0.9, energy=1)]
    return world.render([], at + 1, events, **options)[round(at * RATE):, 0]


@pytest.mark.parametrize("surface", range(-1, 4))
def test_a_hit_rings_in_the_inharmonic_modes_of_a_free_plate(world, surface):
    [struck] = strikes(world, {"energy": 1, "surface": surface})
    found = partials(struck[:, 0], within_db=50)
    assert found / found[0] == pytest.approx([1, 1.729, 2.328, 3.906, 4.11, 6.3, 6.71], rel=0.015)


def test_the_lowest_mode_beats(world):
    from scipy.signal import butter, hilbert, sosfilt
    left = strikes(world, {})[0][:RATE, 0]
    lowest = sosfilt(butter(12, 3000, fs=RATE, output="sos"), left)
    envelope = sound.db(np.abs(hilbert(lowest)))[2400:RATE // 2]
    frames = np.arange(len(envelope))
    assert 2 < np.ptp(envelope - np.polyval(np.polyfit(frames, envelope, 1), frames)) < 6


def test_each_id_is_a_slightly_different_coin_and_always_the_same_one(world):
    struck = strikes(world, *[{"id": id} for id in (0, 1, 2, 3, 4, 2**31 - 1, 3)])
    pitches = np.sort([partials(each[:, 0])[0] for each in struck[:5]])
    assert np.diff(sound.cents(pitches, 1)).min() > 10 and pitches[-1] / pitches[0] < 1.09
    assert sound.peak(struck[3] - struck[6]) < 1e-6


@pytest.mark.parametrize("gamma", [None, 1.2, 2.0])
def test_amplitude_is_energy_to_the_power_gamma(world, gamma):
    energies = [0.15, 0.3, 0.5, 0.75, 1]
    options = {"config": config(world, gamma=gamma)} if gamma else {}
    struck = strikes(world, *[{"energy": each} for each in energies], **options)
    for measure in (sound.peak, sound.rms):
        slope = np.polyfit(np.log(energies), np.log([measure(each) for each in struck]), 1)[0]
        assert slope == pytest.approx(gamma or 1.5, abs=0.1)


def test_the_faintest_scrape_is_quiet_but_not_mute(world):
    none, faint, full = map(sound.peak, strikes(world, {"energy": 0}, {"energy": 0.02}, {"energy": 1}))
    assert -56 < sound.db(none / full) < -44 and none < faint


def test_energy_brightens(world):
    centroids = [centroid(each[:2400, 0]) for each in strikes(world, *[{"energy": each} for each in (0.1, 0.5, 1)])]
    assert centroids[0] * 1.1 < centroids[1] < centroids[2] / 1.1


def test_x_pans_at_constant_power(world):
    places = [0, 0.25, 0.5, 0.75, 1]
    levels = np.array([[sound.rms(side) for side in each.T] for each in strikes(world, *[{"x": x} for x in places])])
    assert np.arctan2(levels[:, 1], levels[:, 0]) / (np.pi / 2) == pytest.approx(places, abs=1e-3)
    assert np.hypot(*levels.T) == pytest.approx(levels[0, 0], rel=1e-3)


@pytest.mark.parametrize("flip", [False, True])
def test_y_shortens_the_ring_and_raises_the_pitch(world, flip):
    heights = np.array([0, 0.5, 1])
    struck = strikes(world, *[{"y": 1 - y if flip else y, "energy": 0.2} for y in heights],
                     config=config(world, flip_y=str(flip).lower()))
    assert [decay_seconds(each[:, 0]) for each in struck] == pytest.approx(0.09 + (1.1 - 0.09) * (1 - heights), rel=0.12)
    assert [partials(each[:, 0])[0] for each in struck] == pytest.approx(sound.note_hz(98) * (1 + heights / 4), rel=0.005)


def test_each_surface_has_its_own_timbre_at_one_pitch(world):
    struck = [each[:, 0] for each in strikes(world, *[{"surface": each} for each in range(-1, 4)])]
    levels = np.array([sound.db([sound.level_at(each[:4800], hz) for hz in partials(struck[0])]) for each in struck])
    assert all(np.abs(levels[a] - levels[b]).max() > 4 for a in range(5) for b in range(a))
    assert [sound.pitch(each[:4800]) for each in struck] == pytest.approx([sound.note_hz(98)] * 5, rel=0.002)


def test_values_out_of_range_are_clamped(world):
    wild, tame, low, lowest = strikes(
        world, {"x": 7, "y": -1e30, "energy": 50, "surface": 99}, {"x": 1, "y": 0, "energy": 1, "surface": 3},
        {"id": -5, "x": -2, "y": 3, "energy": -1, "surface": -9}, {"id": 0, "x": 0, "y": 1, "energy": 0, "surface": -1})
    assert sound.peak(wild - tame) < 1e-6 and sound.peak(low - lowest) < 1e-6 < sound.peak(low)
    assert np.array_equal(strike_under(world, "5 5 5"), strike_under(world, "1 1 1"))


def test_hits_start_at_their_own_frame_whatever_the_block(world):
    frames = [0, 14431, 28863, 43264]
    events = [hit(frame / RATE, y=1) for frame in frames]
    rendered = world.render([], 1.2, events)
    assert list(sound.onsets(rendered[:, 0])) == frames
    assert np.array_equal(rendered, world.render([], 1.2, events, block=37))


@pytest.mark.parametrize("rate", [8000, 44100, 384000])
def test_pitch_holds_at_any_rate_and_nothing_folds_back(world, rate):
    left = world.render([], 0.1, [hit(0, energy=1)], rate=rate)[:, 0]
    hz, levels = sound.spectrum(left, rate)
    assert sound.pitch(left, rate) == pytest.approx(sound.note_hz(98), rel=0.002)
    assert levels[hz < 2000].max() < levels.max() / 300


def swarm(count, per_second, start=0, **fixed):
    random = np.random.default_rng(6)
    return [hit(start + i / per_second, **{"id": i, "x": random.random(), "y": random.random(), "surface": i % 4} | fixed)
            for i in range(count)]


def test_every_instruction_set_plays_the_same(world):
    events = swarm(600, 2000, energy=0.2)
    best = world.render([], 0.6, events)
    assert sound.peak(best - world.render([], 0.6, events, isa="baseline")) < 2e-4 * sound.peak(best)


def test_256_voices_ring_at_once(world):
    events = swarm(256, 4000, y=0, energy=0.1)
    halves = [world.render([], 0.5, half) for half in (events[::2], events[1::2])]
    assert sound.peak(world.render([], 0.5, events) - sum(halves)) < 1e-6


def test_the_quietest_voice_is_stolen_without_a_click(world):
    """Pitched low, one coin rings on the left alone, and 256 louder ones on the right."""
    crowd = swarm(255, 4000, x=1, y=0, energy=0.12)
    events = [*crowd[:100], hit(0.03, id=7, x=0, energy=0.06), *crowd[100:]]
    kept = world.render([cascade(midifreq=60)], 0.3, events)
    stolen = world.render([cascade(midifreq=60)], 0.3, [*events, hit(0.1, x=1, energy=0.12)])
    assert np.array_equal(stolen[:4800], kept[:4800])
    assert sound.peak(stolen[5100:, 0]) == 0 < sound.peak(kept[5100:, 0])
    assert sound.clickiness(stolen[4000:, 0]) < 1e-3 * sound.peak(kept[4800:5100, 0])


@pytest.mark.parametrize("per_second", [200, 2000])
def test_a_storm_at_full_energy_stays_within_full_scale_and_has_no_gap(world, per_second):
    left = world.render([], 3, swarm(3 * per_second, per_second, x=0, energy=1))[:, 0]
    assert sound.peak(left) <= 1
    assert min(map(sound.rms, left[RATE // 2:].reshape(-1, 480))) > 0.05


def test_200_hits_a_second_for_ten_seconds_are_each_in_the_audio(world):
    """One coin struck over and over is a linear system: dividing by one strike leaves the strikes."""
    frames = np.arange(2000) * 240 + np.random.default_rng(6).integers(0, 200, 2000)
    one = world.render([], 10.5, [hit(0, y=1, energy=0.3)])[:, 0]
    many = world.render([], 10.5, [hit(frame / RATE, y=1, energy=0.3) for frame in frames])[:, 0]
    assert list(np.flatnonzero(np.fft.irfft(np.fft.rfft(many) / np.fft.rfft(one)) > 0.5)) == list(frames)


def test_activity_adds_reverb(world):
    tails = [sound.rms(strike_under(world, f"{activity} 0 1")[RATE // 2:]) for activity in (0, 0.3, 1)]
    assert tails[0] < 1e-7 and 1e-5 < tails[1] < tails[2] / 3


def test_gesture_adds_drive(world):
    def third_harmonic(gesture):
        left = strike_under(world, f"0 {gesture} 1")[:2400]
        hz = partials(left)[np.argmin(np.abs(partials(left) - 2878))]
        return sound.db(sound.level_at(left, 3 * hz) / sound.level_at(left, hz))

    assert third_harmonic(0) + 15 < third_harmonic(1) > third_harmonic(0.5) + 5


def test_presence_is_the_level(world):
    plain = strike_under(world, None)
    for presence in (0, 0.25, 1):
        assert sound.peak(strike_under(world, f"0 0 {presence}") - presence * plain) < 1e-7


def test_some_seconds_after_the_last_state_it_is_dry_clean_and_at_full_level(world):
    assert sound.peak(strike_under(world, "1 1 0", at=2.5)[:RATE // 4]) == 0
    assert np.array_equal(strike_under(world, "1 1 0", at=3.5), strike_under(world, None, at=3.5))


def test_state_leaves_the_rest_alone_unless_it_is_extended_to_the_master(world):
    plain = world.render([oscillator()], 6)[:, 0]
    events = ["0.5 /state 0 0 0.25"]
    assert np.array_equal(world.render([oscillator()], 6, events)[:, 0], plain)
    left = world.render([oscillator()], 6, events, config=config(world, state_on_master="true"))[:, 0]
    for seconds, level in [(0.2, 1), (2, 0.25), (5.5, 1)]:
        stretch = slice(round(seconds * RATE), round((seconds + 0.2) * RATE))
        assert sound.peak(left[stretch] - level * plain[stretch]) < 1e-5


def test_jumps_of_state_do_not_click(world):
    events = [f"{0.2 * i:.1f} /state {i % 2} {i // 2 % 2} {1 - i // 4 % 2}" for i in range(1, 12)]
    left = world.render([oscillator(midifreq=45)], 7, events, config=config(world, state_on_master="true"))[:, 0]
    assert sound.clickiness(left[4800:]) < 2e-4


def test_a_cascade_on_the_table_carries_the_coins_through_its_chain(world):
    lowpass = tangible("Filter", 8, 0, -0.3, subtype="lowpass", freq=60, q=0)
    [plain] = strikes(world, {}, patch=[lowpass])
    assert np.array_equal(strikes(world, {}, patch=[lowpass, cascade(docked=1, amp=0, midifreq=70)])[0], plain)
    assert sound.db(sound.rms(strikes(world, {}, patch=[lowpass, cascade()])[0]) / sound.rms(plain)) < -30
    assert sound.peak(strikes(world, {}, patch=[cascade(amp=0.5)])[0] - plain / 2) < 1e-7
    assert sound.peak(strikes(world, {}, patch=[cascade(muted=1)])[0]) == 0


@pytest.mark.parametrize("on_master", ["false", "true"])
def test_ringing_coins_and_their_reverb_pass_unbroken_to_a_cascade_and_back(world, on_master):
    events = ["0 /state 0.8 0 1", hit(0)]
    moves = ["0.1 /tactus/place 60 0 -0.6 0", "0.3 /tactus/dock 60", "0.5 /tactus/place 60 0 -0.6 0", "0.7 /tactus/delete 60"]
    still, moved = (world.render([cascade(docked=1)], 1, each, config=config(world, state_on_master=on_master))
                    for each in (events, events + moves))
    assert sound.peak(moved - still) < 1e-5


def test_every_cascade_carries_the_coins_and_the_lowest_id_tunes_them(world):
    [one] = strikes(world, {}, patch=[cascade(midifreq=86)])
    [two] = strikes(world, {}, patch=[cascade(midifreq=86, amp=0.25), cascade(61, 0, 0.6, midifreq=110, amp=0.5)])
    assert partials(one[:, 0])[0] == pytest.approx(sound.note_hz(86), rel=0.003)
    assert sound.peak(two - 0.75 * one) < 1e-6


def test_notes_to_a_cascade_strike_coins_in_tune_and_on_time(world):
    steps = sequencer(5, 0, -0.8, [0, 1] + [0] * 14, speed=3, semitones=[0, -5] + [0] * 14)
    left = world.render([cascade(), steps, tempo(120)], 4, ["3.5 /tactus/note 60 81 100"])[:, 0]
    assert list(sound.onsets(left, gap=9600)) == [RATE // 2, RATE * 7 // 2]
    assert [partials(left[round(at * RATE):])[0] for at in (0.5, 3.5)] == pytest.approx(sound.note_hz(np.array([93, 81])), rel=0.003)


def test_an_unknown_ctrl_key_is_refused_with_the_known_ones(world):
    result = world.tactus("render", world.patch(), "-o", "out.wav", "--seconds", 1, "--events",
                          world.write("events.txt", "0 /ctrl sigma 0.2\n0 /ctrl amp 1\n"), status=1)
    assert 'events.txt:2: /ctrl has no key "amp"; it has: k_home, k_gesture' in result.stderr
