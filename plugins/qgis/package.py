"""Usage: package.py ZIP [FILE...]. Writes the zip that QGIS's "Install from ZIP" takes.

The FILEs, the program and its notices, go into the plugin's folder bin. The variables PLUGIN_EMAIL, PLUGIN_REPOSITORY
and PLUGIN_TRACKER give the keys that QGIS's plugin repository asks of metadata.txt. Unset ones are left out.
"""
from __future__ import annotations

import os
import stat
import sys
import zipfile
from pathlib import Path


def publisher() -> bytes:
    values = {key: os.environ.get("PLUGIN_" + key.upper(), "").strip() for key in ("email", "repository", "tracker")}
    for key, value in values.items():
        # QGIS reads the file with configparser, to which % starts a reference.
        if len(value.split()) > 1 or "%" in value:
            sys.exit(f"PLUGIN_{key.upper()} is {value!r}: give one address, with no space or % in it")
    return "".join(f"{key}={value}\n" for key, value in values.items() if value).encode()


def main(target: Path, bundled: list[Path]) -> None:
    source = Path(__file__).with_name("geokrige")
    files = {path.name: path.read_bytes() for path in sorted(source.iterdir()) if path.is_file()}
    files["metadata.txt"] += publisher()
    files.update({f"bin/{path.name}": path.read_bytes() for path in bundled})
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(f"{source.name}/{name}")
            entry.external_attr = (stat.S_IFREG | (0o755 if name.startswith("bin/geokrige-gis") else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    print(target)


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(word) for word in sys.argv[2:]])
