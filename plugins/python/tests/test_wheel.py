"""Installs the wheel that make dist built for this Linux into a new environment, and uses it outside the checkout."""
import json
import os
import platform
import re
import shutil
import signal
import subprocess
import tempfile
import textwrap
import unittest
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
QUICK = dict(value="zinc", variogram="nugget(20000)+exp(100000,400)", cell=100, no_report=True)


class Wheel(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.home = Path(tempfile.mkdtemp(suffix=" d'été")).resolve()
        cls.addClassCleanup(shutil.rmtree, cls.home)
        cls.environment = cls.home / "venv"
        venv.create(cls.environment, with_pip=True)
        cls.python, cls.command = cls.environment / "bin/python", cls.environment / "bin/geokrige-gis"
        cls.wheel, = (ROOT / "dist").glob(f"geokrige_gis-*manylinux*_{platform.machine()}.whl")
        subprocess.run([cls.python, "-m", "pip", "install", "--quiet", "--no-compile", cls.wheel], check=True)

    def setUp(self):
        self.site = Path(tempfile.mkdtemp(dir=self.home))
        shutil.copytree(ROOT / "examples/meuse", self.site, dirs_exist_ok=True)

    def call(self, *words, **variables):
        return subprocess.run(words, cwd=self.site, env={"PATH": str(self.environment / "bin"), **variables},
                              capture_output=True, encoding="utf-8")

    def script(self, text):
        done = self.call(self.python, "-c", f"import geokrige, pathlib\nQUICK = {QUICK}\n" + textwrap.dedent(text))
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_maps_the_example_with_none_of_the_systems_libraries(self):
        subprocess.run([ROOT / "scripts/map-example.sh", ROOT / "out/demo", "env", "-i", "LD_DEBUG=libs",
                        f"LD_DEBUG_OUTPUT={self.site}/loaded", self.command], check=True)
        log = "".join(path.read_text() for path in self.site.glob("loaded.*"))
        loaded = re.findall(r"calling init: (.*(?:gdal|proj|geos|blas|lapack)[^/\n]*)$", log, re.MULTILINE)
        self.assertEqual([path for path in loaded if not path.startswith(str(self.environment))], [])
        for name in ("libgdal", "libscipy_openblas"):
            self.assertTrue(any(name in path for path in loaded), f"{name} is not among {loaded}")

    def test_doctor_finds_the_wheels_data_whatever_another_program_has_set(self):
        (self.site / "proj.db").write_text("another PROJ's")
        done = self.call(self.command, "doctor", PROJ_DATA=str(self.site), PROJ_LIB=str(self.site))
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertIn("pyogrio/proj_data", done.stdout)

    def test_version_is_the_wheels(self):
        self.assertEqual(self.call(self.command, "version").stdout.split()[1], self.wheel.name.split("-")[1])

    def test_command_passes_on_the_exit_status(self):
        self.assertEqual(self.call(self.command, "predict", "--no-such-option").returncode, 2)

    def test_signal_reaches_the_program(self):
        with subprocess.Popen([self.command, "predict", "samples.shp", "--value=zinc", "--cell=0.5", "--threads=1",
                               "--out=a", "--progress=json"],
                              cwd=self.site, stderr=subprocess.PIPE, text=True) as child:
            self.assertEqual(json.loads(child.stderr.readline())["event"], "progress")
            os.kill(child.pid, signal.SIGTERM)
            self.assertIn("stopped", child.stderr.read())
        self.assertEqual(child.returncode, 1)

    def test_run_equals_the_command_line(self):
        for part in self.site.glob("samples.*"):
            shutil.copy(part, self.site / f"-é 1{part.suffix}")
        printed = self.script("""
            print(geokrige.run("predict", samples=pathlib.Path("-é 1.shp"), threshold=[200, 500.5], mask=None,
                               overwrite=False, out="a", **QUICK))
            geokrige.run("run", path="a/job.toml", out="again", no_report=True)""")
        self.assertIn("155", printed)
        self.call(self.command, "predict", "samples.shp", "--value", "zinc", "--variogram", QUICK["variogram"],
                  "--cell", "100", "--threshold", "200", "--threshold", "500.5", "--out", "b").check_returncode()
        for name in ("prediction.tif", "exceedance_200.tif", "exceedance_500.5.tif"):
            for folder in ("a", "again"):
                self.assertEqual((self.site / folder / name).read_bytes(), (self.site / "b" / name).read_bytes())
        self.assertFalse((self.site / "a/report.html").exists())

    def test_run_raises_the_programs_error(self):
        printed = self.script("""
            try:
                geokrige.run("predict", samples="samples.shp", value="zync", out="a")
            except geokrige.Error as error:
                print(error.status, error)""")
        self.assertRegex(printed, r"^2 (?!error).*zync")

    def test_run_passes_on_every_warning(self):
        printed = self.script("""
            import json, warnings
            with warnings.catch_warnings(record=True) as caught:
                geokrige.run("predict", samples="samples.shp", covariate="sqrtdist.tif", method="ok", out="a", **QUICK)
            print(json.dumps([str(w.message) for w in caught]))""")
        recorded = json.loads((self.site / "a/run.json").read_text())["warnings"]
        self.assertTrue(recorded)
        self.assertEqual(json.loads(printed), recorded)
