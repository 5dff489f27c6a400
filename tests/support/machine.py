"""Worlds in namespaces of their own: machines with their own network, shared memory and disks."""

import subprocess
from pathlib import Path

import pytest

from .world import World, wait_for


class Machine(World):
    def __init__(self, shared_memory="256m"):
        if subprocess.run(["unshare", "--mount", "--net", "true"], capture_output=True).returncode != 0:
            pytest.skip("making namespaces needs root")
        super().__init__()
        self.holder = super().start("unshare", "--mount", "--net", "sleep", "infinity")
        wait_for(lambda: Path(f"/proc/{self.holder.pid}/comm").read_text() == "sleep\n", "the namespaces")
        self.prefix = ["nsenter", "-t", self.holder.pid, "--mount", "--net", "env", "-C", self.folder]
        self.mount_disk("/dev/shm", shared_memory)
        self.run("ip", "link", "set", "lo", "up")

    def start(self, *command, **options):
        return super().start(*self.prefix, *command, **options)

    def run(self, *command, **options):
        return super().run(*self.prefix, *command, **options)

    def mount_disk(self, folder, size="16m"):
        """Puts an empty disk over a folder, for this machine alone."""
        self.run("mount", "-t", "tmpfs", "-o", f"size={size}", "tmpfs", folder)


class Switch(Machine):
    """A bridge between machines, in a namespace that leads nowhere else."""

    def __init__(self):
        super().__init__()
        self.run("ip", "link", "add", "bridge", "up", "type", "bridge")

    def plug(self, machine, address):
        port = f"p{machine.holder.pid}"
        self.run("ip", "link", "add", port, "up", "master", "bridge", "type", "veth",
                 "peer", "name", "eth0", "netns", machine.holder.pid)
        machine.run("ip", "address", "add", f"{address}/24", "dev", "eth0")
        machine.run("ip", "link", "set", "eth0", "up")

    def isolate(self, machine, isolated=True):
        """Its cable stays in, so it learns of nothing: its packets just vanish."""
        self.run("ip", "link", "set", f"p{machine.holder.pid}", *(["nomaster"] if isolated else ["master", "bridge"]))
