"""Tables that something other than the build folder's `tactus play` starts."""

from pathlib import Path

from .table import Table
from .world import free_port, wait_for


class StartedTable(Table):
    """`command` is all that stands before the port options."""

    def __init__(self, world, *command, env=None, wait=True, **options):
        self.world = world
        self.tuio_port = free_port()
        self.osc_port = wait_for(lambda: (port := free_port()) != self.tuio_port and port, "a second port")
        self.process = world.start(*command, "--tuio-port", self.tuio_port, "--osc-port", self.osc_port, env=env,
                                   **options)
        if wait:
            self.wait_running()

    def pids(self):
        """Those of the services."""
        return [each["pid"] for each in self.status()["services"]]


def environment_of(pid):
    entries = Path(f"/proc/{pid}/environ").read_text(errors="replace").split("\0")
    return dict(entry.split("=", 1) for entry in entries if "=" in entry)
