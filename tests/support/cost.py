"""What a process costs."""

import os
import subprocess
from pathlib import Path

from .world import TACTUS


def cpu_seconds(world, command):
    """Runs a command on one core. The CPU time is all of it: every thread, start-up and the kernel's share."""
    core = max(os.sched_getaffinity(0))
    with (world.folder / "cost.log").open("w+") as log:
        process = subprocess.Popen(list(map(str, command)), env=world.env, cwd=world.folder, stdin=subprocess.DEVNULL,
                                   stdout=log, stderr=log, preexec_fn=lambda: os.sched_setaffinity(0, {core}))
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        assert process.returncode == 0, f"{command}: {log.read()}"
    return usage.ru_utime + usage.ru_stime


def peak_bytes(world, command):
    """A child of this process would start from its peak, so GNU time is put between."""
    return 1024 * int(world.run("/usr/bin/time", "-f", "%M", *command).stderr.split()[-1])


def render_command(patch, seconds, *options):
    return [TACTUS, "render", patch, "-o", "out.wav", "--seconds", seconds, "--block", 64, *options]


def family(pid):
    """A process and all its descendants."""
    children = [int(child) for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()]
    return [pid, *(each for child in children for each in family(child))]


def running_seconds(pid):
    """The CPU time so far of the threads that are alive."""
    return sum(int((task / "schedstat").read_text().split()[0]) for task in Path(f"/proc/{pid}/task").iterdir()) / 1e9


def pss_bytes(pid):
    lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith("Pss:"))
