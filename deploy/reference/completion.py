"""Completion for bash, zsh and fish. What a value is called says how it is completed."""

import re
import shlex
from enum import Enum, auto

from tables import Command, Option, Tables

LIST_SERVICES = "tactus status 2>/dev/null | sed -n '2,/^$/s/ .*//p'"


class Kind(Enum):
    NOTHING = auto()
    FILE = auto()
    FOLDER = auto()
    SERVICE = auto()
    ADDRESS = auto()


KINDS = {"PATCH": Kind.FILE, "FILE": Kind.FILE, "IN": Kind.FILE, "DIR": Kind.FOLDER, "FOLDER": Kind.FOLDER,
         "SERVICE": Kind.SERVICE, "ADDRESS": Kind.ADDRESS}


def kind_of(usage: str) -> Kind:
    """The kind of the first value that a usage line names."""
    first = re.match(r"\[?([A-Z]+)", usage)
    return KINDS.get(first[1], Kind.NOTHING) if first else Kind.NOTHING


def options_of(command: Command) -> list[Option]:
    return [*command.options, Option("help", "h", "", "Show this help")]


def addresses(tables: Tables) -> str:
    return " ".join(message.address for message in tables.messages)


def bash(tables: Tables) -> str:
    actions = {Kind.NOTHING: ":", Kind.FILE: "_filedir", Kind.FOLDER: "_filedir -d",
               Kind.SERVICE: f'_tactus_offer "$({LIST_SERVICES})"',
               Kind.ADDRESS: f"((cword > 2)) || _tactus_offer '{addresses(tables)}'"}
    cases = []
    for command in tables.commands:
        for option in command.options:
            if option.value:
                patterns = " | ".join(f"{command.name},{spelling},*" for spelling in option.spellings)
                cases.append(f"{patterns}) {actions[kind_of(option.value)]} ;;")
        flags = " ".join(f"--{option.name}" for option in options_of(command))
        cases.append(f"{command.name},*,-*) _tactus_offer '{flags}' ;;")
        cases.append(f"{command.name},*) {actions[kind_of(command.arguments)]} ;;")
    names = " ".join(command.name for command in tables.commands)
    return "\n".join([
        "# bash completion for tactus",
        '_tactus_offer() { mapfile -t COMPREPLY < <(compgen -W "$1" -- "$cur"); }',
        "_tactus() {",
        "\tlocal cur prev words cword split",
        "\t_init_completion -s || return",
        f"\t((cword > 1)) || {{ _tactus_offer '{names} --help --version'; return; }}",
        '\tcase "${words[1]},$prev,$cur" in',
        *(f"\t{case}" for case in cases),
        "\tesac",
        "}",
        "complete -F _tactus tactus\n"])


def zsh(tables: Tables) -> str:
    actions = {Kind.NOTHING: " ", Kind.FILE: "_files", Kind.FOLDER: "_files -/", Kind.SERVICE: "_tactus_services",
               Kind.ADDRESS: f"({addresses(tables)})"}
    cases = []
    for command in tables.commands:
        specs = []
        for option in options_of(command):
            meaning = re.sub(r"([][:\\])", r"\\\1", option.help)
            name = option.value.replace(":", "\\:")
            value = f":{name}:{actions[kind_of(option.value)]}" if option.value else ""
            specs += [f"*{spelling}[{meaning}]{value}" for spelling in option.spellings]
        kind = kind_of(command.arguments)
        if kind != Kind.NOTHING:
            specs.append(f"{'*' if kind == Kind.FILE else '1'}:{kind.name.lower()}:{actions[kind]}")
        cases.append(f"{command.name}) _arguments {shlex.join(specs)} ;;")
    return "\n".join([
        "#compdef tactus",
        f"_tactus_services() {{ compadd -- $({LIST_SERVICES}) }}",
        f"local -a subcommands=({shlex.join(f'{each.name}:{each.summary}' for each in tables.commands)})",
        "(( CURRENT > 2 )) || { _describe command subcommands; return }",
        "shift words",
        "(( CURRENT-- ))",
        "case $words[1] in",
        *cases,
        "esac\n"])


def fish(tables: Tables) -> str:
    actions: dict[Kind, list[str]] = {
        Kind.NOTHING: [], Kind.FILE: ["-F"], Kind.FOLDER: ["-a", "(__fish_complete_directories)"],
        Kind.SERVICE: ["-a", f"({LIST_SERVICES})"], Kind.ADDRESS: ["-a", addresses(tables)]}
    rules = [["-f"]]
    for command in tables.commands:
        within = ["-n", f"__fish_seen_subcommand_from {command.name}"]
        rules.append(["-n", "__fish_use_subcommand", "-a", command.name, "-d", command.summary])
        rules.append(within + actions[kind_of(command.arguments)])
        for option in options_of(command):
            kind = kind_of(option.value)
            value = ["-r" if kind == Kind.FILE else "-x", *actions[kind]] if option.value else []
            letter = ["-s", option.letter] if option.letter else []
            rules.append([*within, "-l", option.name, *letter, *value, "-d", option.help])
    return "".join(f"complete -c tactus {shlex.join(rule)}\n" for rule in rules)
