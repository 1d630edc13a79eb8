"""Usage: notices.py. Prints the licences of the program and of all that Go links into it, on any system."""
from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
GO = os.environ.get("GO", "go")
COMMAND = "./cmd/geokrige-gis"


def _ask_go(*words: str, system: str = "") -> str:
    environment = {**os.environ, "CGO_ENABLED": "0", "GOOS": system}
    return subprocess.run([GO, *words], cwd=ROOT, env=environment, check=True, stdout=subprocess.PIPE,
                          encoding="utf-8").stdout.strip()


def text() -> str:
    folders = {"Go": _ask_go("env", "GOROOT")}
    for system in ("linux", "windows", "darwin"):
        listing = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"
        for line in _ask_go("list", "-deps", "-f", listing, COMMAND, system=system).splitlines():
            module, folder = line.split(" ", 1)
            folders[module] = folder
    parts = [(ROOT / "LICENSE").read_text(encoding="utf-8")]
    for module, folder in sorted(folders.items()):
        files = [path for path in sorted(Path(folder).iterdir())
                 if path.is_file() and path.name.lower().startswith(("licen", "copying", "notice"))]
        if not files:
            print(f"warning: no licence file in {folder}", file=sys.stderr)
        parts += [f"\n\n==== {module} ====\n\n", *(path.read_text(encoding="utf-8") for path in files)]
    return "".join(parts)


if __name__ == "__main__":
    sys.stdout.buffer.write(text().encode())
