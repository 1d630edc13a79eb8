"""Starts a headless QGIS with the plugin installed from its built zip."""
import atexit
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path
from unittest import mock

ROOT = Path(__file__).resolve().parents[3]
PROGRAM = ROOT / "bin" / "geokrige-gis"
MEUSE = ROOT / "examples" / "meuse"
HOME = Path(tempfile.mkdtemp())
atexit.register(shutil.rmtree, HOME, ignore_errors=True)
PLUGINS = HOME / "profiles" / "default" / "python" / "plugins"
os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(HOME), GEOKRIGE_GIS=str(PROGRAM),
                  XDG_RUNTIME_DIR=str(HOME), XDG_CONFIG_HOME=str(HOME))
zipfile.ZipFile(ROOT / "dist" / "geokrige-qgis.zip").extractall(PLUGINS)

from osgeo import gdal  # noqa: E402
from qgis.core import QgsApplication, QgsProcessingFeedback, QgsProject, QgsVectorLayer  # noqa: E402

APPLICATION = QgsApplication([], True)
APPLICATION.initQgis()
sys.path += [str(PLUGINS), str(Path(APPLICATION.pkgDataPath()) / "python" / "plugins")]

import geokrige  # noqa: E402
import processing  # noqa: E402
from processing.core.Processing import Processing  # noqa: E402

Processing.initialize()
PLUGIN = geokrige.classFactory(None)
PLUGIN.initProcessing()

SAMPLES, PARCELS, RIVER = (str(MEUSE / name) for name in ("samples.shp", "parcels.shp", "sqrtdist.tif"))
VARIOGRAM = "nugget(20000)+exp(100000,400)"


def pixels(path):
    raster = gdal.Open(str(path))
    return raster.GetGeoTransform(), raster.ReadRaster()


def record(results):
    return json.loads(Path(results["RUN"]).read_text())


def rows(path):
    with open(path, encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def in_project(path, provider="ogr"):
    return QgsProject.instance().addMapLayer(QgsVectorLayer(path, "layer", provider))


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.commands, self.warnings, self.infos = [], [], []

    def pushCommandInfo(self, text):
        self.commands.append(text)

    def pushInfo(self, text):
        self.infos.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=HOME))
        self.log = Log()
        self.addCleanup(QgsProject.instance().clear)

    def form(self, **changes):
        return {"SAMPLES": str(MEUSE / "samples.shp"), "VALUE": "zinc", "VARIOGRAM": VARIOGRAM, "CELL": 100,
                "OUT": str(self.folder / "out"), **changes}

    def predict(self, **changes):
        return processing.run("geokrige:predict", self.form(**changes), feedback=self.log)

    def command_line(self, *words):
        out = self.folder / "direct"
        subprocess.run([PROGRAM, *words, "--out", out], check=True, capture_output=True)
        return out

    def stand_in(self, script):
        path = self.folder / "geokrige-gis"
        path.write_text("#!/bin/sh\n" + script)
        path.chmod(0o755)
        return mock.patch.dict(os.environ, GEOKRIGE_GIS=str(self.folder))
