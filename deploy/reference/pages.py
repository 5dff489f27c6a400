"""What the references say."""

import itertools
import textwrap

from markup import Manual, Markdown, Page
from tables import Command, Setting, Tables

FILES = [
    ["`$XDG_CONFIG_HOME/tactus/tactus.yaml`", "The configuration; by default below `~/.config`"],
    ["`$XDG_STATE_HOME/tactus`", "The scene, saved as it changes; by default below `~/.local/state`"],
    ["`$XDG_DATA_HOME/tactus/library`", "Samples and instruments for any patch; by default below `~/.local/share`"],
    ["`$XDG_CACHE_HOME/tactus`", "Copies that Tactus can make again; by default below `~/.cache`"],
    ["`$XDG_RUNTIME_DIR/tactus`", "The running table's lock and sockets. Tables with different folders share nothing"],
]

EXAMPLE = """\
version: 1
library:
  - ~/Music/samples
audio:
  quantum: 256
tracking:
  tuio_port: 3333"""


def write_explanation(page: Page, tables: Tables, text: str) -> None:
    """The end of a command's --help. Its lists of keys and messages have pages of their own."""
    for indented, group in itertools.groupby(text.split("\n"), lambda line: line.startswith(" ")):
        block = "\n".join(group).strip("\n")
        if not indented:
            for paragraph in filter(None, block.split("\n\n")):
                page.paragraph(" ".join(paragraph.split()))
        elif block.split()[0] == tables.settings[0].key:
            page.paragraph("See [Configuration](configuration.md)." if isinstance(page, Markdown)
                           else "See `tactus.yaml`(5).")
        elif block.split()[0] == tables.messages[0].address:
            page.paragraph("See [Control messages](#control-messages)." if isinstance(page, Markdown)
                           else "See `tactus-control`(7).")
        else:
            page.literal(textwrap.dedent(block))


def write_command(page: Page, tables: Tables, command: Command) -> None:
    usage = ["tactus", command.name, command.arguments, "[OPTION...]" * bool(command.options)]
    page.heading(f"tactus {command.name}", minor=True)
    page.paragraph(f"`{' '.join(filter(None, usage))}`")
    page.paragraph(command.summary + ".")
    if command.options:
        page.table(["Option", "Meaning"], [
            [f"`{', '.join(option.spellings)} {option.value}".rstrip() + "`", option.help]
            for option in command.options])
    write_explanation(page, tables, command.explanation)


def write_commands(page: Page, tables: Tables) -> None:
    page.paragraph("`tactus play` runs a table. The other commands talk to the running table, or work on files "
                   "without one. Each takes `--help`, and `tactus --version` names the release. A default stands "
                   "in square brackets.")
    page.heading("Commands")
    for command in tables.commands:
        write_command(page, tables, command)
    page.heading("Exit status")
    page.paragraph("0 for success, 1 for a failure, 2 for a wrong call. Errors go to standard error, and name the "
                   "file, the place and the cause.")
    page.heading("Files")
    page.table(["Path", "Holds"], FILES)


def write_messages(page: Page, tables: Tables) -> None:
    page.paragraph("One vocabulary serves OSC over UDP, `tactus send` and events files. A line of an events file "
                   "is `SECONDS ADDRESS ARG...`, and `#` starts a comment. Numbers may come as integers, floats or "
                   "doubles. Units are those of the patch file: the table's centre is 0 0, its rim is at radius 1, "
                   "and angles are in degrees. A message from UDP cannot name a file.")
    page.table(["Message", "Does"], [
        [f"`{message.address} {message.usage}".rstrip() + "`", message.help] for message in tables.messages])


def describe_value(setting: Setting) -> str:
    value = setting.kind
    if setting.choices:
        value = " or ".join(f"`{choice}`" for choice in setting.choices.split("|"))
    elif setting.least != setting.most:
        value += f" from {setting.least:.15g} to {setting.most:.15g}"
    return value + ", or a list" * setting.is_list


def write_settings(page: Page, tables: Tables) -> None:
    page.paragraph("Tactus reads `$XDG_CONFIG_HOME/tactus/tactus.yaml` (usually `~/.config/tactus/tactus.yaml`), or "
                   "the file given with `--config`, when it starts. The file and every key are optional. Options "
                   "on the command line override the file.")
    page.literal(EXAMPLE)
    page.paragraph("Below, a dot in a key stands for nesting, and `*` for a name that you choose. A relative path "
                   "starts at the file's folder, and `~/` at the home folder. `version` is the format's, and is 1. "
                   "An unknown or repeated key, or a bad value, is an error that names its line; `tactus doctor` "
                   "checks a file without playing. Examples are installed in `share/doc/tactus/examples`.")
    sections: dict[str, list[Setting]] = {}
    for setting in tables.settings:
        sections.setdefault(setting.key.split(".")[0] if "." in setting.key else "General", []).append(setting)
    page.heading("Keys")
    for name, settings in sections.items():
        page.heading(name, minor=True)
        page.table(["Key", "Value", "Default", "Meaning"], [
            [f"`{each.key}`", describe_value(each), each.initial and f"`{each.initial}`", each.help]
            for each in settings])


def finish_manual(page: Manual, *others: str) -> str:
    page.heading("See also")
    page.paragraph(", ".join(others))
    return page.text()


def command_manual(tables: Tables) -> str:
    page = Manual("tactus", 1, tables.version, "a tangible tabletop instrument")
    page.heading("Synopsis")
    page.paragraph("`tactus` COMMAND [ARGUMENT...]")
    page.heading("Description")
    page.paragraph("People put marked objects on a table. Where the objects lie decides how sound modules connect, "
                   "and the table draws the sound as it flows.")
    write_commands(page, tables)
    return finish_manual(page, "`tactus.yaml`(5)", "`tactus-control`(7)", "`pipewire`(1)")


def configuration_manual(tables: Tables) -> str:
    page = Manual("tactus.yaml", 5, tables.version, "the configuration of a Tactus table")
    page.heading("Description")
    write_settings(page, tables)
    return finish_manual(page, "`tactus`(1)")


def control_manual(tables: Tables) -> str:
    page = Manual("tactus-control", 7, tables.version, "the messages that control a Tactus table")
    page.heading("Description")
    write_messages(page, tables)
    return finish_manual(page, "`tactus`(1)")


def command_docs(tables: Tables) -> str:
    page = Markdown("The tactus command")
    write_commands(page, tables)
    page.heading("Control messages")
    write_messages(page, tables)
    return page.text()


def configuration_docs(tables: Tables) -> str:
    page = Markdown("Configuration")
    write_settings(page, tables)
    return page.text()
