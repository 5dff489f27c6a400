"""`tactus doctor` and `tactus status`, on machines with one thing wrong."""

import json
import os
import resource
import signal
import socket

import pytest
from prometheus_client.parser import text_string_to_metric_families

from support.patches import loop, oscillator
from support.pipewire import SINK, Daemon
from support.table import Table
from support.world import TACTUS, free_port, wait_for


def examine(world, *options, status=0, before=(), ports=True, env=None):
    """Returns {check: its findings}. Whatever is not ok must come with a way to mend it."""
    free = ["--tuio-port", free_port(), "--osc-port", free_port()] if ports else []
    report = json.loads(world.run(*before, TACTUS, "doctor", "--json", *free, *options, status=status, env=env).stdout)
    assert report["can_play"] == (status == 0)
    checks = {}
    for each in report["findings"]:
        assert bool(each.get("mend")) == (each["verdict"] != "ok")
        checks.setdefault(each["check"], []).append(f"{each['verdict']}: {each['finding']} {each.get('mend', '')}")
    return {check: "\n".join(findings) for check, findings in checks.items()}


def assert_finding(finding, verdict, *parts):
    assert any(line.startswith(verdict) and all(part in line for part in parts) for line in finding.split("\n")), finding


def test_a_sound_machine_passes(world):
    Daemon(world)
    checks = examine(world)
    assert_finding(checks["pipewire"], "ok", SINK)
    for check in ("configuration", "ports", "library", "runtime-folder", "state-folder"):
        assert all(line.startswith("ok") for line in checks[check].split("\n")), checks[check]
    assert list((world.folder / "state/tactus").iterdir()) == []


def test_pipewire_missing_frozen_or_without_the_sink(world):
    assert_finding(examine(world, status=1)["pipewire"], "failure", "not running", "systemctl --user")
    text = world.tactus("doctor", status=1).stdout
    assert "failure  pipewire" in text and "systemctl --user" in text
    daemon = Daemon(world)
    assert_finding(examine(world, "--sink", "organ", status=1)["pipewire"], "failure", '"organ"', "pw-link -i")
    surround = world.write("surround.yaml", "audio: {channels: 6}")
    assert_finding(examine(world, "--config", surround)["pipewire"], "warning", "4 of the table's")
    daemon.process.send_signal(signal.SIGSTOP)
    assert_finding(examine(world, status=1)["pipewire"], "failure", "does not answer")


def test_tight_limits_are_warnings(world):
    Daemon(world)
    powerless = ["setpriv", "--bounding-set", "-sys_nice"] if os.geteuid() == 0 else []
    checks = examine(world, before=["prlimit", "--rtprio=0", "--memlock=65536", *powerless])
    assert_finding(checks["realtime"], "warning", "rtprio 95")
    assert_finding(checks["locked-memory"], "warning", "KiB", "memlock unlimited")


def test_real_time_priority_is_reported_as_the_system_grants_it(world):
    granted = world.run("chrt", "--fifo", 80, "true", status=None).returncode == 0
    assert_finding(examine(world, status=1)["realtime"], "ok" if granted else "warning")


def test_a_port_that_another_program_holds_stops_it(world):
    Daemon(world)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        port = other.getsockname()[1]
        assert_finding(examine(world, "--osc-port", port, status=1)["ports"], "failure", f"port {port}", "in use",
                       "tracking.osc_port")


def test_a_host_is_asked_only_for_its_own_share(world):
    with socket.socket() as other:
        other.bind(("127.0.0.1", 0))
        other.listen()
        port = other.getsockname()[1]
        hosts = world.write("hosts.yaml", f"hosts:\n  stage: {{address: 127.0.0.1, port: {port}, services: [scene, audio]}}\n"
                                          "  wall: {services: [ui]}\n")
        assert_finding(examine(world, "--config", hosts, "--host", "stage", status=1)["ports"], "failure",
                       f"TCP port {port}", "hosts.stage.port")
    assert not {"pipewire", "realtime", "ports"} & set(examine(world, "--config", hosts, "--host", "wall"))
    assert_finding(examine(world, "--config", hosts, "--host", "roof", status=1)["configuration"], "failure", "stage, wall")


def test_a_host_without_its_certificates_cannot_play(world):
    """The other host's address is only read: the doctor sends nothing."""
    hosts = world.write("hosts.yaml", "hosts:\n  stage: {address: stage.invalid, services: [scene, audio]}\n"
                                      "  wall: {services: [ui]}\n")
    options = "--config", hosts, "--host", "wall"
    assert_finding(examine(world, *options, status=1)["certificates"], "failure", "tactus certs")
    world.tactus("certs", "--config", hosts)
    assert_finding(examine(world, *options)["certificates"], "ok")


def test_a_running_table_is_judged_by_its_own_ports_and_limits(world):
    Daemon(world)
    table = Table(world, world.patch())
    resource.prlimit(table.process.pid, resource.RLIMIT_MEMLOCK, (4096, 4096))
    checks = examine(world, ports=False)
    assert_finding(checks["table"], "ok", str(table.process.pid))
    assert_finding(checks["locked-memory"], "warning", "4.0")
    for port in (table.tuio_port, table.osc_port):
        assert_finding(checks["ports"], "ok", f"port {port}", "running table's")


def test_missing_samples_are_warnings_and_a_missing_patch_stops_it(world):
    Daemon(world)
    patch = world.patch(loop(24, 0, -0.6, ("pad.wav", 4)))
    library = examine(world, patch, "--library", "nowhere")["library"]
    assert_finding(library, "warning", "nowhere", "No such file")
    assert_finding(library, "warning", "pad.wav", "`library`")
    world.wav("sounds/pad.wav", [0.0] * 100)
    assert_finding(examine(world, patch, "--library", "sounds")["library"], "ok", "every sample")
    assert_finding(examine(world, "gone.rtp", status=1)["library"], "failure", "gone.rtp")


def test_a_bad_configuration_is_named_and_the_rest_still_examined(world):
    Daemon(world)
    world.write("config/tactus/tactus.yaml", "audio:\n  channels: 2\n  volume: 11\n")
    checks = examine(world, status=1)
    assert_finding(checks["configuration"], "failure", "tactus.yaml:3", "audio.volume")
    assert_finding(checks["pipewire"], "ok")


def test_folders_that_cannot_be_written(world):
    Daemon(world)
    world.write("state/tactus", "in the way")
    assert_finding(examine(world)["state-folder"], "warning", "state/tactus", "XDG_STATE_HOME")
    (world.folder / "run/tactus").rmdir()
    world.write("run/tactus", "in the way")
    assert_finding(examine(world, status=1)["runtime-folder"], "failure", "run/tactus")


def test_little_shared_memory_is_a_warning(world):
    small = ["unshare", "--map-root-user", "--mount", "sh", "-c", 'mount -t tmpfs -o size=8m tmpfs /dev/shm && "$@"', "sh"]
    if world.run(*small, "true", status=None).returncode:
        pytest.skip("no mount namespace can be made here")
    assert_finding(examine(world, before=small, status=1)["shared-memory"], "warning", "8.0", "remount")


def metrics(world, status):
    """As Prometheus's own parser reads them: {(name, label values...): value}."""
    text = world.tactus("status", "--prometheus", status=status).stdout
    families = list(text_string_to_metric_families(text))
    samples = [((each.name, *each.labels.values()), each.value) for family in families for each in family.samples]
    assert len({family.name for family in families}) == len(families) and len(dict(samples)) == len(samples)
    return dict(samples)


def test_metrics_say_that_no_table_runs(world):
    assert metrics(world, status=1) == {("tactus_up",): 0, ("tactus_healthy",): 0}
    world.tactus("status", "--json", "--prometheus", status=2)


def test_metrics_hold_every_number_of_the_status(world):
    Daemon(world, quantum=512)
    table = Table(world, world.patch(oscillator()))
    table.signal("loader", signal.SIGKILL)
    table.wait_running()
    status, found = table.status(), metrics(world, status=0)
    for name in (each["name"] for each in status["services"]):
        assert found["tactus_service_up", name] == 1
        assert found["tactus_service_restarts_total", name] == (name == "loader")
        for key, value in status[name].items():
            assert ((f"tactus_{name}_{key}",) in found) == isinstance(value, (int, float)), key
    assert [found[f"tactus_{name}",] for name in ("up", "healthy", "audio_quantum", "audio_rate")] == [1, 1, 512, 48000]


def test_status_fails_while_the_table_is_unhealthy(world):
    daemon = Daemon(world)
    table = Table(world, world.patch())
    world.tactus("status")
    daemon.stop()
    wait_for(lambda: "waiting for PipeWire" in world.tactus("status", status=None).stdout, "the problem")
    world.tactus("status", status=1)
    found = metrics(world, status=1)
    assert (found["tactus_up",], found["tactus_healthy",]) == (1, 0)
    assert (found["tactus_service_up", "audio"], found["tactus_service_problem", "audio"]) == (0, 1)
    daemon.start()
    table.wait_running()
    world.tactus("status")
