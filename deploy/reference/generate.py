#!/usr/bin/env python3
"""generate.py DESCRIBE FILE...: writes each file, chosen by its name, from what DESCRIBE prints."""

import subprocess
import sys
from pathlib import Path

sys.dont_write_bytecode = True  # the source tree stays as it was checked out

import completion  # noqa: E402
import pages  # noqa: E402
import tables  # noqa: E402

WRITERS = {
    "tactus.1": pages.command_manual,
    "tactus.yaml.5": pages.configuration_manual,
    "tactus-control.7": pages.control_manual,
    "commands.md": pages.command_docs,
    "configuration.md": pages.configuration_docs,
    "tactus": completion.bash,
    "_tactus": completion.zsh,
    "tactus.fish": completion.fish,
}


def main() -> None:
    described = tables.parse(subprocess.check_output([sys.argv[1]]))
    for path in map(Path, sys.argv[2:]):
        path.write_text(WRITERS[path.name](described), encoding="utf-8")


if __name__ == "__main__":
    main()
