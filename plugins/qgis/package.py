"""Usage: package.py ZIP. Writes the zip that QGIS's "Install from ZIP" takes."""
import sys
import zipfile
from pathlib import Path


def main(target: Path) -> None:
    source = Path(__file__).with_name("geokrige")
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(p for p in source.iterdir() if p.is_file()):
            archive.write(path, f"{source.name}/{path.name}")
    print(target)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
