"""confine.py UNIT COMMAND...: runs a command under the restrictions that a systemd unit asks for.

A test cannot count on a systemd user manager, so this builds the same seccomp filters from the
unit's text. It is stricter in one way: a call outside SystemCallFilter kills, so that it is seen."""

import errno
import os
import socket
import stat
import subprocess
import sys

import seccomp

CLONE_NEW = [0x80, 0x20000, 0x2000000, 0x4000000, 0x8000000, 0x10000000, 0x20000000, 0x40000000]
MODE_ARGUMENTS = {"chmod": 1, "fchmod": 1, "fchmodat": 2, "mkdir": 1, "mkdirat": 2}


def read_unit(path):
    with open(path) as unit:
        return dict(line.strip().split("=", 1) for line in unit if "=" in line and not line.startswith("#"))


def expand(names):
    listing = subprocess.check_output(["systemd-analyze", "syscall-filter"], text=True, stderr=subprocess.DEVNULL)
    groups = {lines[0]: [line.strip() for line in lines[1:] if "#" not in line]
              for lines in map(str.splitlines, listing.strip().split("\n\n"))}
    names = list(names)
    for name in names:
        names += groups.get(name, [])
    return {name for name in names if not name.startswith("@")}


def has_bit(argument, bit):
    return seccomp.Arg(argument, seccomp.MASKED_EQ, bit, bit)


def refusals(unit):
    rules = seccomp.SyscallFilter(seccomp.ALLOW)
    allowed = {getattr(socket, name) for name in unit["RestrictAddressFamilies"].split()}
    for family in set(range(64)) - allowed:
        rules.add_rule(seccomp.ERRNO(errno.EAFNOSUPPORT), "socket", seccomp.Arg(0, seccomp.EQ, family))
    if unit.get("RestrictNamespaces") == "yes":
        rules.add_rule(seccomp.ERRNO(errno.ENOSYS), "clone3")
        for flag in CLONE_NEW:
            rules.add_rule(seccomp.KILL_PROCESS, "unshare", has_bit(0, flag))
    if unit.get("RestrictSUIDSGID") == "yes":
        rules.add_rule(seccomp.ERRNO(errno.ENOSYS), "openat2")
        for call, argument in MODE_ARGUMENTS.items():
            for bit in (stat.S_ISUID, stat.S_ISGID):
                rules.add_rule(seccomp.KILL_PROCESS, call, has_bit(argument, bit))
    return rules


def main():
    unit = read_unit(sys.argv[1])
    calls = seccomp.SyscallFilter(seccomp.KILL_PROCESS)
    for name in expand(unit["SystemCallFilter"].split()):
        if seccomp.resolve_syscall(seccomp.Arch.NATIVE, name) >= 0:
            calls.add_rule(seccomp.ALLOW, name)
    os.umask(int(unit["UMask"], 8))
    refusals(unit).load()  # which also sets NoNewPrivileges
    calls.load()
    os.execvp(sys.argv[2], sys.argv[2:])


if __name__ == "__main__":
    main()
