import subprocess

from harness import PARCELS, SAMPLES, Case, in_project, processing, record, rows

from qgis.core import QgsProcessingException


class OtherEvidence(Case):
    def test_zones_and_sources_come_from_files_and_from_memory(self):
        site = str(self.folder / "site.gpkg")
        subprocess.run(["ogr2ogr", site, PARCELS, "-nln", "zones", "-dialect", "sqlite", "-sql",
                        "select geometry, rowid % 2 as use from parcels"], check=True)
        subprocess.run(["ogr2ogr", "-update", site, SAMPLES, "-nln", "stacks", "-limit", "2"], check=True)
        direct = self.command_line("predict", SAMPLES, "--value=zinc", "--parcels", PARCELS, "--transform=log",
                                   f"--factor={site}|layername=zones|field=use",
                                   f"--distance-to={site}|layername=stacks")
        for copied in (False, True):
            zones, stacks = (in_project(f"{site}|layername={name}") for name in ("zones", "stacks"))
            if copied:
                zones.setSubsetString("1 = 1")
                stacks.setSubsetString("1 = 1")
            out = self.folder / f"out{copied}"
            self.predict(PARCELS=PARCELS, CELL=None, VARIOGRAM=None, TRANSFORM="log", ZONES=zones, ZONES_FIELD="use",
                         DISTANCE_TO=[stacks], OUT=str(out))
            self.assertEqual(rows(out / "parcels.csv"), rows(direct / "parcels.csv"))
        with self.assertRaisesRegex(QgsProcessingException, "field"):
            self.predict(ZONES=PARCELS)

    def test_composites_and_a_secondary(self):
        gardens = str(self.folder / "gardens.gpkg")
        subprocess.run(["ogr2ogr", gardens, SAMPLES, "-limit", "20", "-dialect", "sqlite", "-sql",
                        "select st_buffer(geometry, 15, 2), zinc from samples"], check=True)
        self.assertEqual(record(self.predict(SAMPLES=gardens, ALIQUOTS="5", CELL=200))["composites"], 20)
        few = in_project(SAMPLES)
        few.setSubsetString("FID < 25")
        results = processing.run("geokrige:validate", {
            "SAMPLES": few, "VALUE": "zinc", "SECONDARY_ANALYTES": "zinc=lead", "COMPOSITES": gardens, "ALIQUOTS": "5",
            "OUT": str(self.folder / "check")}, feedback=self.log)
        self.assertEqual([record(results)["composites"], record(results)["secondary"][0]["used"]], [20, 25])
