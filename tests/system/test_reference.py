"""The references, manual pages and completions say what the program says."""

import os
import pty
import re
import select

import pytest

from support.pipewire import Daemon
from support.table import Table
from support.world import BUILD, ROOT, wait_for

MADE = BUILD / "deploy/reference"
COMPLETIONS = [("tactus ren", "render"), ("tactus render --sec", "--seconds"), ("tactus send /tactus/pl", "/tactus/place"),
               ("tactus load night", "nightly.rtp"), ("tactus play --library night", "nights/"),
               ("tactus restart loa", "loader")]


def commands(world):
    return re.findall(r"^  ([\w-]+) ", world.tactus("--help").stdout, re.M)


def listed(world, command):
    """The first words of the lists in a command's --help: options, keys or addresses."""
    return re.findall(r"^  (?:-\w, )?(--[\w-]+|/\S+|[\w*]+\.[\w.*]+) ", world.tactus(command, "--help").stdout, re.M)


def manual(world, name):
    result = world.run("man", "--warnings=w", "-l", MADE / name, env={"MANWIDTH": "200", "LC_ALL": "C.UTF-8"})
    assert result.stderr == ""
    return result.stdout


@pytest.mark.parametrize("page", ["commands.md", "configuration.md"])
def test_the_docs_are_those_of_this_program(world, page):
    world.run(ROOT / "deploy/reference/generate.py", MADE / "describe", page)
    assert (ROOT / "docs" / page).read_text() == (world.folder / page).read_text(), "run `ninja -C build update-docs`"


def test_the_manual_pages_hold_every_option_key_and_message(world):
    sections = dict(re.findall(r"^   tactus ([\w-]+)\n(.*?)(?=^ {0,3}\S)", manual(world, "tactus.1"), re.M | re.S))
    keys, messages = manual(world, "tactus.yaml.5").split(), manual(world, "tactus-control.7").split()
    assert list(sections) == commands(world)
    assert "audio.sink" in listed(world, "play") and "/tactus/place" in listed(world, "send")
    for command, section in sections.items():
        for word in set(listed(world, command)) - {"--help"}:
            assert word in section.split() + keys + messages


def complete_in_bash(world, line):
    script = """. /usr/share/bash-completion/bash_completion; . "$1"; compopt() { :; }
        COMP_LINE=$2 COMP_POINT=${#2} COMP_WORDS=($2); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _tactus tactus
        for word in "${COMPREPLY[@]}"; do [ -d "$word" ] && echo "$word/" || echo "$word"; done"""
    return world.run("bash", "-c", script, "bash", MADE / "tactus", line).stdout.split()


def complete_in_fish(world, line):
    output = world.run("fish", "--no-config", "-c", "source $argv[1]; complete -C $argv[2]", MADE / "tactus.fish", line)
    return [each.split("\t")[0] for each in output.stdout.splitlines()]


def complete_in_zsh(world, line):
    """zsh completes only at a terminal. With one match, the line's last word becomes it."""
    world.write(".zshrc", f"""fpath=({MADE} $fpath); autoload compinit; compinit -u
        finish() {{ zle complete-word; print -r -- $BUFFER >completed; exit }}; zle -N finish; bindkey '^I' finish""")
    ours, theirs = pty.openpty()
    shell = world.start("zsh", "-d", "-i", env={"ZDOTDIR": str(world.folder), "TERM": "dumb"},
                        stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True)
    os.write(ours, line.encode() + b"\t")

    def has_ended():
        while select.select([ours], [], [], 0)[0]:
            os.read(ours, 4096)
        return shell.poll() is not None

    wait_for(has_ended, "zsh")
    os.close(ours)
    os.close(theirs)
    return (world.folder / "completed").read_text().split()[-1:]


@pytest.mark.parametrize("complete", [complete_in_bash, complete_in_fish, complete_in_zsh])
def test_the_shell_completes_commands_options_messages_files_and_services(world, complete):
    Daemon(world)
    Table(world, world.patch(name="nightly.rtp"))
    world.env["PATH"] = f"{BUILD}:{world.env['PATH']}"
    for line, word in COMPLETIONS:
        if word.endswith("/"):
            (world.folder / word).mkdir()
        assert set(complete(world, line)) == {word}, line


def test_the_desktop_entry_is_valid(world):
    assert world.run("desktop-file-validate", ROOT / "deploy/desktop/tactus.desktop").stdout == ""
