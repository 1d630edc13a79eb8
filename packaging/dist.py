"""Usage: dist.py [SYSTEM...]. Builds the downloads for the systems, by default all, into dist/.

Each gets a QGIS plugin, a wheel and an archive of the bare program, which also stays in build/SYSTEM.
"""
from __future__ import annotations

import hashlib
import json
import os
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path
from typing import NamedTuple

import notices
from notices import COMMAND, GO, ROOT

NAME = "geokrige-gis"
DIST = ROOT / "dist"


class System(NamedTuple):
    goos: str
    goarch: str
    wheel_platform: str


# The Linux program asks for no versioned symbol of glibc. Go 1.26 needs macOS 12.
SYSTEMS = {
    "linux-amd64": System("linux", "amd64", "manylinux_2_17_x86_64"),
    "linux-arm64": System("linux", "arm64", "manylinux_2_17_aarch64"),
    "windows-amd64": System("windows", "amd64", "win_amd64"),
    "macos-arm64": System("darwin", "arm64", "macosx_12_0_arm64"),
    "macos-amd64": System("darwin", "amd64", "macosx_12_0_x86_64"),
}


def build(system: System, folder: Path) -> Path:
    program = folder / (NAME + ".exe" if system.goos == "windows" else NAME)
    # Whatever processor the builder's own Go is set for, the download runs on the oldest.
    target = {"CGO_ENABLED": "0", "GOOS": system.goos, "GOARCH": system.goarch, "GOAMD64": "v1", "GOARM64": "v8.0"}
    # What the linker strips, the compiler need not make.
    flags = ["-trimpath", "-gcflags=all=-dwarf=false", "-ldflags=-s -w"]
    subprocess.run([GO, "build", *flags, "-o", program, COMMAND], cwd=ROOT, env={**os.environ, **target}, check=True)
    return program


def _anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    entry.mode = 0o755 if entry.name.endswith("/" + NAME) else 0o644
    return entry


def archive(system: System, stem: str, files: list[Path]) -> Path:
    if system.goos == "windows":
        target = DIST / f"{stem}.zip"
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as zipped:
            for path in files:
                zipped.write(path, f"{stem}/{path.name}")
    else:
        target = DIST / f"{stem}.tar.gz"
        with tarfile.open(target, "w:gz", compresslevel=6) as tar:
            for path in files:
                tar.add(path, f"{stem}/{path.name}", filter=_anonymous)
    print(target, flush=True)
    return target


def package(plugin: str, name: str, files: list[Path]) -> Path:
    subprocess.run([sys.executable, ROOT / "plugins" / plugin / "package.py", DIST / name, *files], check=True)
    return DIST / name


def main(names: list[str]) -> None:
    for name in names:
        if name not in SYSTEMS:
            sys.exit(f"There is no system {name!r}: choose among {', '.join(SYSTEMS)}")
    # A test keeps this description current.
    version = json.loads((ROOT / "plugins/qgis/geokrige/describe.json").read_bytes())["program_version"]
    DIST.mkdir(exist_ok=True)
    for pattern in ("SHA256SUMS", "geokrige-qgis-*.zip", "geokrige_gis-*.whl", NAME + "-*.zip", NAME + "-*.tar.gz"):
        for stale in DIST.glob(pattern):
            stale.unlink()
    licences = notices.text().encode()
    made = [package("qgis", "geokrige-qgis.zip", [])]
    for name in names:
        system, folder = SYSTEMS[name], ROOT / "build" / name
        files = [build(system, folder), folder / "LICENSES.txt"]
        files[1].write_bytes(licences)
        made += [package("qgis", f"geokrige-qgis-{version}-{name}.zip", files),
                 package("python", f"geokrige_gis-{version}-py3-none-{system.wheel_platform}.whl", files),
                 archive(system, f"{NAME}-{version}-{name}", files)]
    sums = "".join(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in sorted(made))
    (DIST / "SHA256SUMS").write_bytes(sums.encode())


if __name__ == "__main__":
    try:
        main(sys.argv[1:] or list(SYSTEMS))
    except subprocess.CalledProcessError as failure:
        sys.exit(f"{failure.cmd[0]} failed, so dist/ is incomplete")
