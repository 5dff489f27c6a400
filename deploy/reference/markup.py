"""Writes one page as Markdown or as a manual page. In all text, `backticks` mark literal words."""

import re
from abc import ABC, abstractmethod


class Page(ABC):
    def __init__(self) -> None:
        self.blocks: list[str] = []

    @abstractmethod
    def heading(self, text: str, minor: bool = False) -> None: ...

    @abstractmethod
    def paragraph(self, text: str) -> None: ...

    @abstractmethod
    def literal(self, text: str) -> None: ...

    @abstractmethod
    def table(self, titles: list[str], rows: list[list[str]]) -> None:
        """The first column names a thing and the last explains it."""

    @abstractmethod
    def text(self) -> str: ...


class Markdown(Page):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.blocks += [f"# {title}", "<!-- Written by `ninja -C build update-docs` from the program's tables. -->"]

    @staticmethod
    def escape(text: str) -> str:
        parts = text.split("`")
        parts[::2] = [re.sub(r"([*<\\$])", r"\\\1", part) for part in parts[::2]]
        return "`".join(parts)

    def heading(self, text: str, minor: bool = False) -> None:
        self.blocks.append(f"{'###' if minor else '##'} {text}")

    def paragraph(self, text: str) -> None:
        self.blocks.append(self.escape(text))

    def literal(self, text: str) -> None:
        self.blocks.append(f"```\n{text}\n```")

    def table(self, titles: list[str], rows: list[list[str]]) -> None:
        self.blocks.append("\n".join(
            "| " + " | ".join(self.escape(cell).replace("|", "\\|") for cell in row) + " |"
            for row in [titles, ["---"] * len(titles), *rows]))

    def text(self) -> str:
        return "\n\n".join(self.blocks) + "\n"


class Manual(Page):
    def __init__(self, name: str, section: int, version: str, summary: str) -> None:
        super().__init__()
        self.blocks += [f'.TH {name.upper()} {section} "" "Tactus {version}" "Tactus"', ".nh", ".ad l",
                        ".SH NAME", f"{name} \\- {summary}"]

    @staticmethod
    def escape(text: str) -> str:
        for plain, escaped in [("\\", "\\e"), ("-", "\\-"), ("'", "\\(aq"), ("~", "\\(ti")]:
            text = text.replace(plain, escaped)
        text = re.sub(r"[^\x00-\x7f]", lambda match: f"\\[u{ord(match[0]):04X}]", text)
        return re.sub(r"^\.", r"\\&.", re.sub(r"`([^`]*)`", r"\\fB\1\\fR", text), flags=re.M)

    def heading(self, text: str, minor: bool = False) -> None:
        self.blocks.append(f".SS {self.escape(text)}" if minor else f".SH {self.escape(text.upper())}")

    def paragraph(self, text: str) -> None:
        self.blocks += [".PP", self.escape(text)]

    def literal(self, text: str) -> None:
        self.blocks += [".PP", ".RS 4", ".EX", self.escape(text), ".EE", ".RE"]

    def table(self, titles: list[str], rows: list[list[str]]) -> None:
        for name, *details, meaning in rows:
            facts = [f"{title}: {detail}" for title, detail in zip(titles[1:], details) if detail]
            self.blocks += [".TP", self.escape(name), self.escape(". ".join([meaning, *facts]) + ".")]

    def text(self) -> str:
        return "\n".join(self.blocks) + "\n"
