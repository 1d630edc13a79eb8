"""Checks what make dist left in dist/."""
import configparser
import hashlib
import os
import subprocess
import sys
import tarfile
import tempfile
import unittest
import zipfile
from pathlib import Path

from dist import DIST, SYSTEMS
from notices import GO, ROOT


def contents(path):
    if path.name.endswith(".tar.gz"):
        with tarfile.open(path) as tar:
            return {entry.name: (entry.mode, tar.extractfile(entry).read()) for entry in tar}
    with zipfile.ZipFile(path) as zipped:
        return {entry.filename: (entry.external_attr >> 16, zipped.read(entry)) for entry in zipped.infolist()}


class Downloads(unittest.TestCase):
    def test_checksums_cover_every_download(self):
        listed = dict(reversed(line.split("  ")) for line in (DIST / "SHA256SUMS").read_text().splitlines())
        files = [path for path in DIST.iterdir() if path.suffix in (".zip", ".whl", ".gz")]
        self.assertEqual(len(files), 3 * len(SYSTEMS) + 1)
        self.assertEqual(listed, {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files})

    def test_each_holds_its_systems_program_and_the_licences(self):
        for name, system in SYSTEMS.items():
            program, = (ROOT / "build" / name).glob("geokrige-gis*")
            settings = subprocess.check_output([GO, "version", "-m", program], text=True).split()
            self.assertLessEqual({f"GOOS={system.goos}", f"GOARCH={system.goarch}", "CGO_ENABLED=0"}, set(settings))
            downloads = [*DIST.glob(f"*-{name}.*"), *DIST.glob(f"*-{system.wheel_platform}.whl")]
            self.assertEqual(len(downloads), 3)
            for path in downloads:
                with self.subTest(path.name):
                    files = {Path(inside).name: file for inside, file in contents(path).items()}
                    mode, content = files[program.name]
                    self.assertTrue(content == program.read_bytes())
                    self.assertTrue(mode & 0o100)
                    self.assertIn(b"==== gonum.org/v1/gonum ====", files["LICENSES.txt"][1])

    def test_linux_program_asks_for_no_version_of_glibc(self):
        for name in ("linux-amd64", "linux-arm64"):
            self.assertFalse(b"GLIBC_2" in (ROOT / "build" / name / "geokrige-gis").read_bytes(), name)

    def test_plain_zip_holds_no_program(self):
        self.assertEqual([name for name in contents(DIST / "geokrige-qgis.zip") if "/bin/" in name], [])

    def test_metadata_has_only_the_addresses_that_were_given(self):
        variables = {key: value for key, value in os.environ.items() if not key.startswith("PLUGIN_")}
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, ROOT / "plugins/qgis/package.py", Path(folder, "a.zip")]
            subprocess.check_output(command, env={**variables, "PLUGIN_EMAIL": "a@example.invalid"})
            metadata = configparser.ConfigParser()
            metadata.read_string(contents(command[2])["geokrige/metadata.txt"][1].decode())
            self.assertEqual([metadata["general"].get(key) for key in ("email", "repository", "tracker")],
                             ["a@example.invalid", None, None])
            refused = subprocess.run(command, env={**variables, "PLUGIN_TRACKER": "a b"}, capture_output=True)
            self.assertIn(b"PLUGIN_TRACKER", refused.stderr)
