"""Real UDP against a running table, with each thing that goes wrong on real tables."""

import random
import signal
import socket
import struct
import time

import pytest

from support import sound
from support.osc import Double, Tracker, bundle, message
from support.patches import oscillator, tangible
from support.pipewire import Daemon
from support.table import Table
from support.tuio import (CUR, OBJ, Monitor, TrackedTable, frame, frame2, pointer, seen, token, touched)
from support.world import free_port, wait_for

SEMITONES_PER_DEGREE = 24 / 360


@pytest.fixture
def table(world):
    return TrackedTable(world, oscillator(47, docked=1), oscillator(46, docked=1))


def note(table):
    return table.tangible(47)["params"]["midifreq"]


def wait_docked(table, id):
    wait_for(lambda: table.tangible(id)["docked"], f"{id} to be docked")


def test_a_tracked_oscillator_sounds_turns_is_filtered_and_leaves_without_a_click(world):
    ear = Daemon(world).listen()
    table = Table(world, world.patch(oscillator(docked=1), tangible("Filter", 8, subtype="lowpass", freq=57, q=0, docked=1)))
    tracker = Tracker(table.tuio_port)
    assert sound.peak(ear.next(0.1)) == 0

    tracker.objects({47: (0, -0.7, 300)})
    heard = ear.wait_for(lambda left: sound.peak(left[:200]) > 0.24, "the tone")
    assert sound.cents(sound.pitch(heard), 440) == pytest.approx(0, abs=1)

    for angle in range(315, 481, 15):
        tracker.objects({47: (0, -0.7, angle)})
    ear.wait_for(lambda left: abs(sound.cents(sound.pitch(left), 880)) < 1, "an octave up, after half a turn")

    tracker.objects({47: (0, -0.7, 480), 8: (0, -0.35, 0)})
    ear.wait_for(lambda left: sound.peak(left) < 0.05, "the filter")
    assert table.connections() == {(47, 8), (8, -1)}
    assert -50 < sound.db(sound.level_at(ear.next(0.25)[:, 0], 880) / 0.25) < -20

    tracker.objects({8: (0, -0.35, 0)})
    ear.wait_for(lambda left: sound.peak(left) < 1e-6, "silence")
    assert ear.clickiness() < 1e-3


def test_a_marker_lost_for_a_moment_keeps_sounding_even_under_a_new_session(world):
    ear = Daemon(world).listen()
    table = TrackedTable(world, oscillator(docked=1))
    table.udp(frame(1, [1], seen(1, 47, 0, -0.6)))
    ear.wait_for(lambda left: sound.peak(left[:200]) > 0.24, "the tone")
    start = ear.now()
    for session in range(2, 7):
        table.sender.send(frame(2 * session, []))
        ear.next(0.03)
        table.udp(frame(2 * session + 1, [session], seen(session, 47, 0, -0.6)))
    ear.next(0.3)
    assert min(sound.peak(left[at:at + 120]) for left in ear.calm_stretches(start) for at in range(0, len(left) - 120, 120)) > 0.24
    table.udp(frame(20, []))
    ear.wait_for(lambda left: sound.peak(left) == 0, "silence")


def test_a_frame_takes_effect_only_at_its_fseq(table):
    table.udp(message(OBJ, "alive", 1, 2), seen(1, 47, 0.5, 0), bundle(seen(2, 46, -0.5, 0)))
    assert table.on_table() == set()
    table.udp(message(OBJ, "fseq", 1))
    assert table.on_table() == {46, 47}


def test_a_split_frame_is_whole_and_a_repeat_leaves_the_count_alone(table):
    table.udp(frame(50, [1, 2], seen(1, 47, 0.5, 0)), frame(50, [1, 2], seen(2, 46, -0.5, 0)))
    table.udp(frame(-1, [1, 2, 3], seen(3, 8, 0, 0.5)), frame(49, [1, 2, 3], seen(1, 47, 0.1, 0.1)))
    table.outlast_grace()
    assert table.on_table() == {8, 46, 47}
    assert table.place(47) == (0.5, 0)


def test_late_frames_are_dropped_a_larger_fall_is_a_restart_and_counters_wrap(table):
    def taken(number):
        x = 0.5 if table.place(47)[0] != 0.5 else -0.5
        table.udp(frame(number, [1], seen(1, 47, x, 0)))
        return table.place(47)[0] == x

    numbers = {1000: True, 999: False, 900: False, 899: True, 2**31 - 1: True, -2**31: True, 2**31 - 2: False,
               2**30: True, -2: True, 1: True, -3: False}
    assert {number: taken(number) for number in numbers} == numbers
    table.counted(late=4, malformed=0)


def test_a_tracker_restarted_on_a_new_port_takes_over_and_reuses_its_session_ids(table):
    table.udp(frame(30, [1, 2], seen(1, 47, 0.5, 0), seen(2, 46, -0.5, 0), name="reacTIVision"))
    table.udp(frame(1, [1], seen(1, 46, -0.5, 0.3), name="reacTIVision"), sender=table.connect())
    wait_docked(table, 47)
    assert table.on_table() == {46}
    assert table.place(46) == (-0.5, 0.3)


@pytest.mark.parametrize("named", [True, False])
def test_trackers_keep_their_own_sessions_and_the_last_to_report_owns_a_fiducial(table, named):
    left, right = table.sender, table.sender if named else table.connect()
    names = ("left", "right") if named else (None, None)
    table.udp(frame(60, [1], seen(1, 47, -0.5, 0), name=names[0]), sender=left)
    table.udp(frame(5, [1], seen(1, 46, 0.5, 0), name=names[1]), sender=right)
    table.outlast_grace()
    assert table.on_table() == {46, 47}
    table.udp(frame(6, [1, 2], seen(2, 47, 0, 0.5), name=names[1]), sender=right)
    table.udp(frame(61, [], name=names[0]), sender=left)
    table.outlast_grace()
    assert (table.on_table(), table.place(47)) == ({46, 47}, (0, 0.5))
    table.udp(frame(7, [1], name=names[1]), sender=right)
    wait_docked(table, 47)
    assert table.on_table() == {46}


def test_silence_lifts_fingers_after_ten_seconds_and_removes_no_object(table):
    start = time.monotonic()
    table.udp(frame(1, [1], seen(1, 47, 0.5, 0)), frame(1, [2], touched(2, -0.5, 0.5), profile=CUR))
    table.counted(fingers=1)
    time.sleep(9)
    table.counted(fingers=0, objects=1)
    assert time.monotonic() - start >= 10
    assert table.on_table() == {47}


def test_a_late_listener_leaves_unclaimed_objects_and_unknown_sessions_alone(world):
    table = TrackedTable(world, oscillator(47))
    table.udp(frame(700, [47, 5]), frame(701, [5], seen(5, 8, 0.5, 0.5), seen(6, 9, 0, 0.5)), frame(702, [5]))
    table.outlast_grace()
    assert table.on_table() == {8, 47}


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_a_restart_of_tracking_keeps_the_table_and_still_docks_what_is_lifted(table, number):
    table.udp(frame(1, [1, 2], seen(1, 47, 0.5, 0), seen(2, 46, -0.5, 0), name="camera"))
    table.send("/tactus/place", 46, -0.2, 0.7, 0)
    table.signal("tracking", number)
    table.udp(frame(-1, [1, 2], seen(2, 46, -0.5, 0), name="camera"))
    table.outlast_grace()
    assert (table.on_table(), table.place(46)) == ({46, 47}, (-0.2, 0.7))
    table.udp(frame(2, [1, 2], seen(1, 47, 0.5, 0, 30), name="camera"))
    assert note(table) == pytest.approx(71)
    table.udp(frame(3, [1], name="camera"))
    wait_docked(table, 46)
    assert table.on_table() == {47}


def test_a_marker_lost_just_before_a_restart_is_still_docked(world):
    table = TrackedTable(world, oscillator(docked=1), config="tracking: {grace_ms: 1500}")
    table.udp(frame(1, [1], seen(1, 47, 0.5, 0)), frame(2, []))
    table.counted(frames=2)
    table.signal("tracking", signal.SIGKILL)
    wait_docked(table, 47)


def test_extra_arguments_other_profiles_wrong_clocks_and_patterns_do_no_harm(table):
    future, past = 0xFFFF0000 << 32, 5 << 32
    blob = [message("/tuio/2Dblb", *words) for words in (["alive"], ["fseq", 90])]
    table.udp(bundle(*blob, frame(1, [1], seen(1, 47, 0.5, 0, 0, float("nan"), "more"), time_tag=future), time_tag=future),
              frame(2, [1, 2], seen(2, 46, -0.5, 0), time_tag=past), message("/tactus/d*", 47), message("/*/*", 46))
    table.outlast_grace()
    assert table.on_table() == {46, 47}
    table.counted(malformed=0, ignored=4)


def test_a_resting_object_holds_its_pitch_and_causes_no_edits_yet_a_turn_loses_nothing(table):
    jitter = random.Random(1).uniform
    table.udp(frame(1, [1], seen(1, 47, 0.5, 0, 4)))
    monitor = Monitor(table.world, "--json")
    table.udp(*[frame(number, [1], seen(1, 47, 0.5 + jitter(-0.01, 0.01), jitter(-0.01, 0.01), jitter(-4, 4)))
                for number in range(2, 300)])
    changed = wait_for(lambda: [each["id"] for body in monitor.bodies("scene.delta") for each in body["tangibles"]], "an edit")
    assert 47 not in changed
    assert note(table) == 69
    table.udp(*[frame(300 + step, [1], seen(1, 47, 0.5, 0, 4 - step / 2)) for step in range(181)])
    assert note(table) == pytest.approx(69 - 90 * SEMITONES_PER_DEGREE, abs=1e-3)


def test_putting_an_object_down_at_another_angle_changes_no_value(table):
    table.udp(frame(1, [1], seen(1, 47, 0.5, 0, 10)), frame(2, []))
    wait_docked(table, 47)
    table.udp(frame(3, [2], seen(2, 47, 0.5, 0, 170)))
    assert (note(table), table.tangible(47)["angle"]) == (69, 170)


def test_objects_moved_side_by_side_in_one_frame_never_touch(table):
    table.udp(*[frame(step + 1, [1, 2], seen(1, 8, 0.1 * step, 0.5), seen(2, 47, 0.1 * step + 0.2, 0.5)) for step in range(2)])
    assert not any(each["hard"] for each in table.scene()["connections"])
    table.udp(frame(3, [1, 2], seen(1, 8, 0.15, 0.5), seen(2, 47, 0.25, 0.5)))
    assert [(each["from"], each["to"]) for each in table.scene()["connections"] if each["hard"]] == [(47, 8)]


def test_tuio_2_places_turns_touches_and_docks(table):
    table.udp(frame2(10, [1, 2], token(1, 47, 0.5, -0.25, 350), pointer(2, 0, 0.5)))
    assert table.place(47) == (0.5, -0.25)
    table.counted(fingers=1)
    table.udp(frame2(11, [1], token(1, 47, 0.5, -0.25, 20), message("/tuio2/bnd", 1, 0.5, 0.5)), frame2(9, []))
    table.outlast_grace()
    assert (table.on_table(), note(table)) == ({47}, pytest.approx(71))
    table.counted(fingers=0, late=1, malformed=0)
    table.udp(frame2(12, []))
    wait_docked(table, 47)


def test_calibration_and_the_fiducial_map_follow_the_configuration(world):
    table = TrackedTable(world, config="""
tracking:
  calibration: {flip_x: true, scale_x: 2, rotation: 90, offset_y: 0.1}
  fiducials:
    100-110: Filter hipass
    24: none
""")
    table.udp(frame(1, range(6), seen(0, 105, 0.25, 0.2, 30),
                    *[seen(1 + at, id, -0.3, at / 4) for at, id in enumerate([24, 29, 10, 200, -1])]))
    made = {each["id"]: (each["type"], each["subtype"]) for each in table.scene()["tangibles"] if each["id"] in table.on_table()}
    assert made == {105: ("Filter", "hipass"), 29: ("Loop", "loop"), 10: ("Delay", "pingpong")}
    assert (table.place(105), table.tangible(105)["angle"]) == ((-0.2, -0.4), 60)


def test_a_bundle_of_64_kb_arrives_whole(world):
    table = TrackedTable(world, config="tracking: {fiducials: {0-999: Tonalizer}}")
    packet = frame(1, range(807), *[seen(id, id, id % 30 / 20 - 0.75, id // 30 / 20 - 0.75) for id in range(807)])
    assert 65000 < len(packet) <= 65507
    table.udp(packet)
    assert table.on_table() == set(range(807))


def test_malformed_packets_are_counted_and_no_part_of_them_takes_effect(table):
    good = frame(1, [1], seen(1, 47, 0.5, 0))
    place = message("/tactus/place", 46, 0.5, 0.5, 0.0)
    nested = place
    for _ in range(2000):
        nested = bundle(nested)
    bad = [b"", b"junk", b"\xff" * 64, good[:-4], good[:-1], bundle(place) + struct.pack(">i", -4), nested, place[:-4],
           bundle(place, good, b"/x\0\0,i\0\0"), frame(1, [1], seen(1, 47, float("nan"), 0)), frame(1, ["one"]),
           frame(1, [1], message(OBJ, "set", 1, 47, 0.5)), message(OBJ), message("/tuio2/tok", 1, 0, 47),
           message("/tactus/place", 46, "0.5", 0.5, 0.0), message("/tactus/place", 46, 0.5, 0.5),
           message("/tactus/place", 46, float("inf"), 0.5, 0.0), message("/tactus/place", 46.5, 0.5, 0.5, 0.0),
           message("/tactus/place", 46, *[0.5] * 20)]
    table.udp(*bad, message(OBJ, "fseq", 2))
    assert table.on_table() == set()
    table.counted(malformed=len(bad), packets=len(bad) + 2)
    assert f"{len(bad)} malformed" in table.world.tactus("status", status=None).stdout


def test_either_port_takes_tuio_and_control_messages_with_any_kind_of_number(table):
    osc = table.connect(port=table.osc_port)
    osc.send(frame(1, [1], seen(1, 47, 0.5, 0)))
    osc.send(message("/tactus/place", 46.0, Double(0.25), 0.1, 90))
    wait_for(lambda: table.on_table() == {46, 47}, "both")
    table.udp(message("/tactus/set", 46, "subtype", "saw"))
    assert [table.tangible(46)[key] for key in ("x", "y", "angle", "subtype")] == [0.25, 0.1, 90, "saw"]


def test_udp_can_neither_name_a_file_nor_stop_anything(world):
    table = TrackedTable(world, tangible("Sampleplay", 48, docked=1, filename="own.sf2"))
    other = str(world.patch(oscillator(), name="other.rtp"))
    table.udp(message("/tactus/set", 48, "filename", "other.sf2"), message("/tactus/load", other),
              message("/tactus/save", str(world.folder / "saved.rtp")), message("/tactus/stop"))
    assert table.tangible(47) is None and "other.sf2" not in str(table.tangible(48))
    assert not (world.folder / "saved.rtp").exists()
    table.counted(ignored=3)


def test_two_thousand_messages_a_second_are_not_lost(world):
    table = TrackedTable(world, oscillator(midifreq=30))
    for _ in range(40):
        for _ in range(50):
            table.sender.send(message("/tactus/turn", 47, 0.125))
        time.sleep(0.025)
    table.udp()
    assert note(table) == pytest.approx(30 + 250 * SEMITONES_PER_DEGREE)
    table.counted(controls=2001, lost=0)


def test_the_first_note_after_a_restart_reaches_audio(world):
    Daemon(world)
    table = TrackedTable(world, oscillator())
    table.wait_running()
    table.signal("tracking", signal.SIGKILL)
    table.sender.send(message("/tactus/note", 47, 60, 100))
    wait_for(lambda: table.status()["audio"]["events"] == 1, "the note")


def test_only_listed_senders_are_heard(world):
    table = TrackedTable(world, config="tracking: {allow: [127.0.0.1, 127.0.0.8/30, '::1']}")
    for id, last in enumerate([2, 7, 8, 11, 12], 24):
        table.udp(frame(1, [1], seen(1, id, 0.5, id / 5 - 5)), sender=table.connect(f"127.0.0.{last}"))
    assert table.on_table() == {26, 27}
    table.counted(refused=3, malformed=0)


def test_it_listens_on_one_loopback_address_by_default(table):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.2", table.tuio_port))
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as same, pytest.raises(OSError, match="in use"):
        same.bind(("127.0.0.1", table.tuio_port))


def test_it_listens_on_ipv6(world):
    try:
        with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as probe:
            probe.bind(("::1", 0))
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    table = TrackedTable(world, config="tracking: {listen: '::1', allow: '::/64'}")
    table.sender = table.connect("::1", "::1")
    table.udp(frame(1, [1], seen(1, 47, 0.5, 0)))
    assert table.on_table() == {47}


@pytest.mark.parametrize("flag, other", [("--tuio-port", "--osc-port"), ("--osc-port", "--tuio-port")])
def test_a_busy_port_is_named_with_its_flag(world, flag, other):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as holder:
        holder.bind(("127.0.0.1", 0))
        port = holder.getsockname()[1]
        error = world.tactus("play", world.patch(), flag, port, other, free_port(), status=1, timeout=30).stderr
    assert f"port {port}" in error and "in use" in error and flag in error


@pytest.mark.parametrize("setting, complaint", [
    ("allow: [127.0.0.1/33]", 'tracking.allow: "127.0.0.1/33"'), ("listen: everywhere", 'tracking.listen: "everywhere"'),
    ("fiducials: {9-5: Loop}", "tracking.fiducials.9-5"), ("fiducials: {50: Filter comb}", '"Filter comb"')])
def test_a_wrong_setting_is_named(world, setting, complaint):
    table = Table(world, world.patch(), config=f"tracking: {{{setting}}}", wait=False)
    assert table.process.wait(30) == 1
    assert complaint in table.log()


def test_the_monitor_shows_what_arrives_and_what_comes_of_it(table):
    monitor = Monitor(table.world)
    table.udp(frame(5, [1], seen(1, 47, 0.5, 0, 90), name="cam\x1b[2J"), frame(4, []), b"junk",
              frame(1, [2], touched(2, 0.25, 0.5), profile=CUR), frame(2, [], profile=CUR), message("/tactus/note", 47, 60, 99))
    expected = ['/tuio/2Dobj "set" 1 47 0.75 0.5 1.5708', ", late", "malformed: neither an OSC message nor a bundle",
                "fiducial 47 put down at x 0.500 y 0.000 angle 90.0", "finger down at x 0.250 y 0.500", "finger up",
                "/tactus/note 47 60 99", "Oscillator 47 on the table, midifreq 69", "connections: 47>-1"]
    wait_for(lambda: all(each in monitor.text() for each in expected), "every line")
    assert "\x1b" not in monitor.text()
    table.stop()
    assert monitor.process.wait(30) == 0
    assert "tactus play" in table.world.tactus("monitor", status=1).stderr
