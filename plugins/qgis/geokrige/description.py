"""The program's commands, as `geokrige-gis describe --json` gives them.

A copy is packaged, so that the toolbox works before the program is found.
"""
from __future__ import annotations

import json
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Option:
    name: str
    kind: str
    label: str
    help: str
    parent: str = ""
    default: str = ""
    per_analyte: str = ""
    choices: list[dict[str, str]] = field(default_factory=list)
    above: float | None = None
    below: float | None = None
    positional: bool = False
    required: bool = False
    repeats: bool = False
    advanced: bool = False

    @property
    def id(self) -> str:
        return parameter_id(self.name)


@dataclass(frozen=True)
class Output:
    name: str
    kind: str
    file: str
    label: str
    each: str = ""

    @property
    def id(self) -> str:
        return parameter_id(self.name)


@dataclass(frozen=True)
class Command:
    name: str
    label: str
    summary: str
    help: str
    options: list[Option]
    outputs: list[Output]


@dataclass(frozen=True)
class Description:
    version: int
    program_version: str
    commands: dict[str, Command]


def parameter_id(name: str) -> str:
    return name.upper().replace("-", "_")


def _known(kind: Any, values: dict[str, Any]) -> dict[str, Any]:
    """Leaves out the keys that a later program may have added."""
    return {f.name: values[f.name] for f in fields(kind) if f.name in values}


def parse(text: str) -> Description:
    """Raises ValueError, KeyError or TypeError for anything but a description."""
    whole = json.loads(text)
    commands = {}
    for c in whole["commands"]:
        c["options"] = [Option(**_known(Option, o)) for o in c["options"]]
        c["outputs"] = [Output(**_known(Output, o)) for o in c["outputs"]]
        commands[c["name"]] = Command(**_known(Command, c))
    return Description(whole["version"], whole["program_version"], commands)


PACKAGED = parse(Path(__file__).with_name("describe.json").read_text(encoding="utf-8"))
