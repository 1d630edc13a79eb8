"""Usage: package.py WHEEL FILE... Writes the wheel, with the program and its notices, the FILEs, inside.

WHEEL's name gives the version and the platform: geokrige_gis-0.2.0-py3-none-win_amd64.whl.
"""
from __future__ import annotations

import base64
import hashlib
import stat
import sys
import zipfile
from pathlib import Path

# pyogrio is there for its GDAL: it has every driver that the program uses, but that for .xls.
METADATA = """\
Metadata-Version: 2.1
Name: geokrige-gis
Version: {version}
Summary: Maps and parcel decisions from soil samples
License: MIT
Requires-Python: >=3.10
Requires-Dist: pyogrio>=0.13,<0.14
Requires-Dist: scipy-openblas32>=0.3.28
"""
WHEEL = "Wheel-Version: 1.0\nGenerator: geokrige-gis\nRoot-Is-Purelib: false\n"
ENTRY_POINTS = "[console_scripts]\ngeokrige-gis = geokrige.__main__:main\n"


def record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def main(target: Path, bundled: list[Path]) -> None:
    name, version, python, abi, platforms = target.stem.split("-")
    info = f"{name}-{version}.dist-info"
    source = Path(__file__).with_name("geokrige")
    files = {f"geokrige/{path.name}": path.read_bytes() for path in sorted(source.iterdir()) if path.is_file()}
    files.update({f"geokrige/bin/{path.name}": path.read_bytes() for path in bundled})
    files[f"{info}/METADATA"] = METADATA.format(version=version).encode()
    files[f"{info}/WHEEL"] = (WHEEL + "".join(f"Tag: {python}-{abi}-{p}\n" for p in platforms.split("."))).encode()
    files[f"{info}/entry_points.txt"] = ENTRY_POINTS.encode()
    files[f"{info}/RECORD"] = ("".join(record(*file) for file in files.items()) + f"{info}/RECORD,,\n").encode()
    with zipfile.ZipFile(target, "w") as archive:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.create_system = 3  # Unix, whose modes pip reads
            entry.external_attr = (stat.S_IFREG | (0o755 if "/bin/geokrige-gis" in path else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    print(target)


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(word) for word in sys.argv[2:]])
