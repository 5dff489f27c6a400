"""One table on three machines, each a set of namespaces with its own network, memory and disk."""

import contextlib
import ctypes

import numpy as np

from . import bus
from .machine import Machine, Switch
from .patches import tangible
from .pipewire import Daemon
from .steady import BEAT_FRAMES, beat_offset_frames, is_steady, steady_patch
from .table import Table
from .world import ROOT

ADDRESSES = {"table": "192.0.2.1", "sound": "192.0.2.2", "wall": "192.0.2.3"}
EXAMPLE = (ROOT / "deploy/examples/three-hosts.yaml").read_text().replace("quantum: 128", "quantum: 1024")
TWO_SOUNDING = EXAMPLE.replace("services: [ui]", "address: 192.0.2.3\n    services: [audio]")


@contextlib.contextmanager
def on_network_of(machine):
    """Sockets that this thread makes meanwhile belong to that machine."""
    setns = ctypes.CDLL(None).setns
    with open("/proc/thread-self/ns/net") as own, open(f"/proc/{machine.holder.pid}/ns/net") as other:
        assert setns(other.fileno(), 0) == 0
        try:
            yield
        finally:
            assert setns(own.fileno(), 0) == 0


class Installation(contextlib.ExitStack):
    def build(self, config):
        self.config = config
        self.switch = self.enter_context(Switch())
        self.machines = {name: self.enter_context(Machine()) for name in ADDRESSES}
        self.tables, self.daemons = {}, {}
        first = self.machines["table"]
        self.patch = steady_patch(first, tangible("Filter", 8, docked=1, freq=30))
        first.tactus("certs", "--config", first.write("tactus.yaml", config))
        for name, machine in self.machines.items():
            self.switch.plug(machine, ADDRESSES[name])
            if machine is not first:
                for file in ("ca.pem", f"{name}.pem", f"{name}.key"):
                    machine.write(f"certificates/{file}", (first.folder / "certificates" / file).read_bytes())
                machine.mount_disk(first.folder)
        return self

    def start(self, name, patch=None, **options):
        self.tables[name] = Table(self.machines[name], patch, "--host", name, config=self.config, wait=False, **options)
        return self.tables[name]

    def start_sounding(self, name):
        self.daemons[name] = Daemon(self.machines[name])
        self.start(name)
        ear = self.daemons[name].listen()
        ear.wait_for(is_steady, f"the sound on {name}", seconds=0.5)
        return ear

    def cut_power(self, name):
        self.switch.isolate(self.machines[name])
        self.tables[name].process.kill()
        self.tables[name].process.wait()

    def dial(self, port, protocol, tls):
        with on_network_of(self.machines["wall"]):
            return bus.Wire.dial(ADDRESSES["table"], port, protocol, tls)


def beat_time_frames(ear):
    """Where the beat falls on the clock that all these machines share."""
    offset, piece = beat_offset_frames(ear), ear.pieces(ear.now() - 2048)
    first = piece[np.flatnonzero(np.diff(piece["cycle_ns"]))[0] + 1]
    return (offset - int(first["position"]) + int(first["cycle_ns"]) * 48000 / 1e9) % BEAT_FRAMES
