"""Does the tutorial's steps inside QGIS, and saves its windows. tutorial-pictures.sh starts it."""
import os
import traceback
from pathlib import Path
from typing import Any

import processing
from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEventLoop, Qt, QTimer
from qgis.PyQt.QtWidgets import QDockWidget, QSplitter, QToolBar
from qgis.utils import iface

SITE, PICTURES = Path(os.environ["SITE"]), Path(os.environ["PICTURES"])


def wait(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


def save(window: Any, name: str) -> None:
    wait(3)
    if not window.grab().save(str(PICTURES / name)):
        raise OSError(f"cannot write {name}")


def fill_in_and_run() -> None:
    # The form then shows short names, and not those of a temporary folder.
    os.chdir(SITE)
    ProcessingConfig.setSettingValue(ProcessingConfig.OUTPUT_FOLDER, str(SITE))
    form = processing.createAlgorithmDialog("geokrige:predict", {
        "SAMPLES": "results.csv", "LOCATIONS": "boreholes.csv", "LIMITS": "limits.csv", "PARCELS": "parcels.geojson",
        "CRS": "EPSG:32631", "DEPTHS": "0,0.5,1,2,3", "TITLE": "Simulated gasworks", "OUT": "dig"})
    form.show()
    form.resize(520, 1040)
    form.findChild(QSplitter).setSizes([1, 0])
    save(form, "qgis-form.png")
    form.runButton().click()
    while not form.runButton().isEnabled():
        wait(1)
    form.close()


def show_result() -> None:
    window = iface.mainWindow()
    for part in window.findChildren(QDockWidget) + window.findChildren(QToolBar):
        part.setVisible(part.objectName() in ("Layers", "mMapNavToolBar", "mAttributesToolBar"))
    window.showNormal()
    window.resize(900, 560)
    iface.messageBar().clearWidgets()
    plan, = QgsProject.instance().mapLayersByName("Verdict")
    wait(2)
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [340], Qt.Orientation.Horizontal)
    iface.setActiveLayer(plan)
    iface.layerTreeView().expand(iface.layerTreeView().currentIndex())
    iface.zoomToActiveLayer()
    save(window, "qgis-result.png")


def main() -> None:
    status = 1
    try:
        fill_in_and_run()
        show_result()
        status = 0
    except Exception:
        os.write(2, traceback.format_exc().encode())
    # Closing in the usual way would ask whether to save the project.
    os._exit(status)


QTimer.singleShot(0, main)
