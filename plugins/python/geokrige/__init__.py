"""Maps and parcel decisions from soil samples: runs the geokrige-gis program that this package holds."""
from __future__ import annotations

import os
import subprocess
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Union

from . import _program

__all__ = ["Error", "Value", "run"]

Value = Union[str, float, "os.PathLike[str]"]

_BARE = ("samples", "path")
_NOTE, _WARNING, _ERROR = "note: ", "warning: ", "error: "


class Error(RuntimeError):
    """The program failed. The text is its own, and `status` is 2 for bad usage or input."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status


def run(command: str, **options: Value | Iterable[Value] | None) -> str:
    """Runs a command to its end, and returns what it printed.

        run("predict", samples="samples.csv", value="zinc", threshold=[200, 500], out="zinc")

    A keyword is a long option, with _ for -. A list repeats it, True turns a switch on, and None leaves it out.
    `samples` is the file of samples, and `path` the job file or folder of `run`, `merge` and their like.
    The program's warnings become Python's, and its failure an Error.
    """
    words = [_program.PATH, command, *_words(options)]
    with subprocess.Popen(words, env=_program.environment(), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, encoding="utf-8", errors="replace") as process:
        try:
            printed, said = process.communicate()
        except BaseException:
            process.terminate()
            process.communicate()
            raise
    complaints = []
    for line in said.splitlines():
        if line.startswith(_WARNING):
            warnings.warn(line.removeprefix(_WARNING), stacklevel=2)
        elif not line.startswith(_NOTE):
            complaints.append(line.removeprefix(_ERROR))
    if process.returncode != 0:
        silent = f"geokrige-gis ended with status {process.returncode}"
        raise Error("\n".join(complaints) or silent, process.returncode)
    return printed


def _words(options: Mapping[str, Value | Iterable[Value] | None]) -> list[str]:
    flags, bare = [], []
    for name, value in options.items():
        for text in _texts(name, value):
            if name in _BARE:
                bare.append(text)
            else:
                flags.append(f"--{name.replace('_', '-')}={text}")
    # After "--", a file whose name starts with a dash is no option.
    return [*flags, "--", *bare] if bare else flags


def _texts(name: str, value: Value | Iterable[Value] | None) -> Iterator[str]:
    if isinstance(value, bool):
        yield "true" if value else "false"
    elif isinstance(value, (str, bytes, os.PathLike)):
        yield os.fsdecode(value)
    elif isinstance(value, Mapping):
        raise TypeError(f"{name} takes no mapping: give a list, such as ['zinc=500', 'lead=200']")
    elif isinstance(value, Iterable):
        for item in value:
            yield from _texts(name, item)
    elif value is not None:
        yield str(value)
