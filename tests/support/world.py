"""A private corner of the machine for one test: XDG folders, files and processes."""

import hashlib
import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from . import patches, sound

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("TACTUS_BUILD", "build")
TACTUS = BUILD / "tactus"
DEMO = ROOT / "deploy/demo/demo.rtp"

# A run in the background inherits an ignored SIGINT, and would pass that on to what it tests.
signal.signal(signal.SIGINT, signal.default_int_handler)


def shared_file(name):
    """A third-party file that is not part of the project; the test is skipped without it."""
    path = ROOT.parent / "shared/data" / name
    if not path.exists():
        pytest.skip(f"{name} is not here")
    return path


def wait_for(condition, what, timeout=30, interval=0.02):
    """Returns the condition's first true result. The timeout only ends a test that has failed."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(interval)
    return result


def free_port(kind=socket.SOCK_DGRAM):
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


class World:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="tactus-")).resolve()
        self.processes = []
        self.logs = []
        self.env = {key: value for key, value in os.environ.items()
                    if not key.startswith(("XDG_", "PIPEWIRE_", "SDL_", "DBUS_", "NOTIFY_"))
                    and key not in ("DISPLAY", "WAYLAND_DISPLAY")}
        for variable, name in [("RUNTIME_DIR", "run"), ("STATE_HOME", "state"), ("CONFIG_HOME", "config"),
                               ("CACHE_HOME", "cache"), ("DATA_HOME", "data")]:
            (self.folder / name).mkdir(mode=0o700)
            self.env["XDG_" + variable] = str(self.folder / name)
        self.env["G_DEBUG"] = "fatal-criticals"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in reversed(self.processes):
            self.end(process)
        for log in self.logs if "PYTEST_CURRENT_TEST" in os.environ else []:
            print(f"--- {log.name}\n{log.read_text(errors='replace')[-4000:]}")
        for segment in self.segments():
            segment.unlink(missing_ok=True)
        shutil.rmtree(self.folder, ignore_errors=True)

    def segments(self):
        """The shared memory of this world's table."""
        digest = hashlib.sha256(bytes(self.folder / "run/tactus")).hexdigest()[:16]
        return sorted(Path("/dev/shm").glob(f"tactus-{os.getuid()}-{digest}-*"))

    def start(self, *command, env=None, **options):
        """Starts a process that ends with the world, or with the test run if that is killed."""
        log = self.folder / f"{len(self.logs)}-{Path(str(command[0])).name}.log"
        self.logs.append(log)
        with log.open("wb") as out:
            process = subprocess.Popen(["setpriv", "--pdeathsig", "TERM", *map(str, command)],
                                       env=self.env | (env or {}), cwd=self.folder,
                                       **{"stdin": subprocess.DEVNULL, "stdout": out, "stderr": out} | options)
        process.log = log
        self.processes.append(process)
        return process

    @staticmethod
    def end(process):
        process.send_signal(signal.SIGCONT)
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()

    def run(self, *command, status=0, env=None, timeout=300):
        """Runs a command to its end, and checks its exit status unless that is None."""
        result = subprocess.run(list(map(str, command)), env=self.env | (env or {}), cwd=self.folder, text=True,
                                errors="replace", capture_output=True, stdin=subprocess.DEVNULL, timeout=timeout)
        assert status is None or result.returncode == status, f"{command}: {result.returncode}: {result.stderr}"
        return result

    def tactus(self, *arguments, **options):
        return self.run(TACTUS, *arguments, **options)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def patch(self, *tangibles, name="patch.rtp"):
        return self.write(name, patches.patch(*tangibles))

    def wav(self, name, samples, rate=48000):
        return self.write(name, sound.wav_bytes(samples, rate))

    def inspect(self, patch, *options):
        return json.loads(self.tactus("inspect", patch, "--json", *options).stdout)

    def render(self, patch, seconds=1.0, events=None, **options):
        """Renders a path, or a list of tangibles. Returns frames by channels. Keywords are flags."""
        if isinstance(patch, list):
            patch = self.patch(*patch)
        flags = [word for key, value in options.items() for word in (f"--{key}", value)]
        if events is not None:
            flags += ["--events", self.write("events.txt", "\n".join(events) + "\n")]
        self.tactus("render", patch, "-o", "render.wav", "--seconds", seconds, *flags)
        return sound.read_wav(self.folder / "render.wav")
