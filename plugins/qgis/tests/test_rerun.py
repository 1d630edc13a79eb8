"""A second run into a folder whose layers are loaded."""
import os
import shutil
import time
from pathlib import Path

from harness import APPLICATION, PARCELS, PLUGIN, PROGRAM, Case, processing, rows

from osgeo import gdal
from processing.gui.Postprocessing import handleAlgorithmResults
from qgis.core import QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingException, QgsProject


def loaded():
    return {layer.name(): layer for layer in QgsProject.instance().mapLayers().values()}


class Rerun(Case):
    def form(self, **changes):
        return super().form(**{"PARCELS": PARCELS, "THRESHOLD": 500, "OVERWRITE": True, **changes})

    def load(self, **changes):
        processing.runAndLoadResults("geokrige:predict", self.form(**changes), feedback=self.log)
        APPLICATION.processEvents()

    def exceeding(self, analyte):
        return sum(f["class_500"] == "exceeds" for f in loaded()[analyte + ": Parcels"].getFeatures())

    def setUp(self):
        super().setUp()
        self.out = self.folder / "out"
        self.load()
        self.zinc = self.exceeding("zinc")
        self.assertGreater(self.zinc, 10)

    def assert_shows_only_lead(self):
        self.assertEqual({name.split(":")[0] for name in loaded()}, {"lead"})
        self.assertEqual(len(loaded()), len(QgsProject.instance().layerTreeRoot().findLayers()))
        in_file = sum(row["class_500"] == "exceeds" for row in rows(self.out / "parcels.csv"))
        self.assertEqual(self.exceeding("lead"), in_file)
        self.assertNotEqual(in_file, self.zinc)
        raster, shown = gdal.Open(str(self.out / "prediction.tif")), loaded()["lead: Prediction"]
        block = shown.dataProvider().block(1, shown.extent(), shown.width(), shown.height())
        self.assertEqual(bytes(block.data()), bytes(raster.ReadRaster()))

    def test_layers_show_the_new_data(self):
        self.load(VALUE="lead")
        self.assert_shows_only_lead()

    def test_also_if_the_folder_was_deleted(self):
        shutil.rmtree(self.out)
        self.load(VALUE="lead", OVERWRITE=False)
        self.assert_shows_only_lead()

    def test_also_in_the_background_as_from_the_dialog(self):
        algorithm, context, ends = PLUGIN.provider.algorithm("predict"), QgsProcessingContext(), []
        context.setProject(QgsProject.instance())
        task = QgsProcessingAlgRunnerTask(algorithm, self.form(VALUE="lead"), context, self.log)
        task.executed.connect(lambda success, _: ends.append(success))
        APPLICATION.taskManager().addTask(task)
        deadline = time.monotonic() + 120
        while not ends and time.monotonic() < deadline:
            APPLICATION.processEvents()
            time.sleep(0.01)
        self.assertEqual(ends, [True])
        handleAlgorithmResults(algorithm, context, self.log)
        self.assert_shows_only_lead()

    def test_no_file_is_open_while_the_program_runs(self):
        """On Windows, an open one cannot be replaced."""
        listing = self.folder / "open"
        script = f"ls -l /proc/{os.getpid()}/fd >'{listing}'; exec '{PROGRAM}' \"$@\""
        with self.stand_in(script):
            with self.assertRaisesRegex(QgsProcessingException, "already holds a result"):
                self.load(OVERWRITE=False)
            self.assertIn(str(self.out), listing.read_text())
            self.load(VALUE="lead")
        self.assertNotIn(str(self.out), listing.read_text())

    def test_a_failed_run_leaves_the_layers_as_they_were(self):
        def state():
            return {name: (layer.id(), layer.source(), layer.isValid(), layer.crs().authid(), layer.opacity(),
                           layer.renderer().type()) for name, layer in loaded().items()}
        loaded()["zinc: Prediction"].setOpacity(0.5)
        loaded()["zinc: Parcels"].setSubsetString("class_500 = 'exceeds'")
        before = state()
        with self.assertRaisesRegex(QgsProcessingException, "banana"):
            self.load(VARIOGRAM="banana(1,2)")
        self.assertEqual(state(), before)
        self.assertEqual(loaded()["zinc: Parcels"].featureCount(), self.zinc)

    def test_edits_are_not_thrown_away(self):
        loaded()["zinc: Parcels"].startEditing()
        with self.assertRaisesRegex(QgsProcessingException, '"zinc: Parcels" is being edited'):
            self.load(VALUE="lead")
        self.assertTrue(all(Path(layer.source()).is_file() for layer in loaded().values()))
