"""The program's tables, as describe.c prints them."""

import json
from dataclasses import dataclass


@dataclass
class Option:
    name: str
    letter: str
    value: str  # what its value is called; empty for a flag
    help: str

    @property
    def spellings(self) -> list[str]:
        return [f"-{self.letter}"] * bool(self.letter) + [f"--{self.name}"]


@dataclass
class Command:
    name: str
    arguments: str
    summary: str
    explanation: str
    options: list[Option]


@dataclass
class Setting:
    key: str
    kind: str
    initial: str
    help: str
    choices: str
    least: float
    most: float
    is_list: bool


@dataclass
class Message:
    address: str
    usage: str
    help: str


@dataclass
class Tables:
    version: str
    commands: list[Command]
    settings: list[Setting]
    messages: list[Message]


def parse(text: bytes) -> Tables:
    tables = json.loads(text)
    return Tables(
        tables["version"],
        [Command(**each | {"options": [Option(**option) for option in each["options"]]})
         for each in tables["commands"]],
        [Setting(**each) for each in tables["settings"]],
        [Message(**each) for each in tables["messages"]])
