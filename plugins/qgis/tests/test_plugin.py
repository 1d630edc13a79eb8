import csv
import json
import os
import shutil
import subprocess
import warnings
from pathlib import Path
from unittest import mock

from harness import (
    APPLICATION, MEUSE, PARCELS, PLUGIN, PROGRAM, RIVER, SAMPLES, VARIOGRAM, Case, in_project, pixels, processing,
    record, rows,
)

from processing.gui.AlgorithmDialog import AlgorithmDialog
from qgis.core import (
    QgsFeature, QgsFeatureRequest, QgsGeometry, QgsProcessingException, QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm, QgsProcessingModelChildAlgorithm, QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput, QgsProject, QgsVectorLayer,
)
from qgis.gui import QgsProcessingMapLayerComboBox

DESCRIPTION = json.loads(subprocess.check_output([PROGRAM, "describe", "--json"]))


class Algorithms(Case):
    def test_every_command_gives_the_command_lines_result(self):
        options = {"samples": [SAMPLES], "layer": [], "value": ["zinc"], "variogram": [VARIOGRAM], "count": ["3"],
                   "covariate": [RIVER], "threshold": ["200", "500"], "realisations": ["20"],
                   "fields": ["zinc", "elev"]}
        for command in DESCRIPTION["commands"]:
            with self.subTest(command["name"]):
                self.setUp()
                form, words = {"OUT": str(self.folder / "out")}, [command["name"]]
                for option in command["options"]:
                    values = [SAMPLES] if option["positional"] else options.get(option["name"], [])
                    if values:
                        form[option["name"].upper()] = values if option["repeats"] else values[0]
                    words += values if option["positional"] else [f"--{option['name']}={v}" for v in values]
                results = processing.run("geokrige:" + command["name"], form, feedback=self.log)
                direct, out = self.command_line(*words), Path(results["OUT"])
                self.assertEqual(sorted(os.listdir(direct)), sorted(os.listdir(out)))
                compared = [*direct.glob("*.tif"), *direct.glob("*.csv")]
                self.assertTrue(compared)
                for path in compared:
                    read = pixels if path.suffix == ".tif" else rows
                    self.assertEqual(read(path), read(out / path.name), path.name)
                self.assertEqual(results["REPORT"], str(out / "report.html"))
                self.assertIn(f"{PROGRAM} {command['name']} {SAMPLES}", self.log.commands[0])
                self.assertEqual(self.log.progress(), 100)

    def test_the_form_offers_a_loaded_table_without_geometry(self):
        table = QgsVectorLayer(str(MEUSE.parent / "works" / "results.csv"), "results")
        QgsProject.instance().addMapLayer(table)
        for name in "SAMPLES", "LOCATIONS":
            box = QgsProcessingMapLayerComboBox(PLUGIN.provider.algorithm("predict").parameterDefinition(name))
            box.setLayer(table)
            self.assertEqual(box.currentLayer(), table, name)

    def test_forms_follow_the_description(self):
        for command in DESCRIPTION["commands"]:
            algorithm = PLUGIN.provider.algorithm(command["name"])
            for option in command["options"]:
                if option["name"] != "progress":
                    self.assertIsNotNone(algorithm.parameterDefinition(option["name"].upper().replace("-", "_")))
            for output in command["outputs"]:
                self.assertIsNotNone(algorithm.outputDefinition(output["name"].upper()))
        self.assertEqual(PLUGIN.provider.algorithm("predict").outputDefinition("REPORT").type(), "outputHtml")

    def test_short_form_loads_named_and_styled_layers(self):
        processing.runAndLoadResults("geokrige:contamination", {
            "SAMPLES": SAMPLES, "VALUE": "zinc", "PARCELS": PARCELS, "THRESHOLD": 500.0, "COVARIATE": [RIVER],
            "OUT": "TEMPORARY_OUTPUT"}, feedback=self.log)
        APPLICATION.processEvents()
        nodes = {node.name(): node for node in QgsProject.instance().layerTreeRoot().findLayers()}
        self.assertEqual(nodes["zinc: Parcels"].layer().renderer().classAttribute(), "class_500")
        for name in ("zinc: Prediction", "zinc: Variance", "zinc: Probability of exceeding 500"):
            self.assertEqual(nodes[name].layer().renderer().type(), "singlebandpseudocolor")
        self.assertEqual([name for name, node in nodes.items() if node.isVisible()], ["zinc: Parcels"])
        self.assertIn("no_covariate", " ".join(self.log.infos))

    def test_dialog_passes_on_only_what_the_user_set(self):
        dialog = AlgorithmDialog(PLUGIN.provider.algorithm("predict").create())
        panel = dialog.mainWidget()
        panel.setParameters({"SAMPLES": in_project(SAMPLES).id(), "VALUE": ["zinc"], "CELL": 200, "METHOD": "mlr"})
        processing.run("geokrige:predict", panel.createProcessingParameters(), feedback=self.log)
        options = [word.split("=")[0] for word in self.log.commands[0].split() if word.startswith("--")]
        self.assertEqual(options, ["--value", "--cell", "--method", "--out", "--progress"])
        self.assertIn("--method=mlr", self.log.commands[0])

    def test_several_analytes_and_choices(self):
        results = self.predict(VALUE=["zinc", "lead"], THRESHOLD="zinc=500; lead=200", METHOD="ok", SUPPORT="point")
        self.assertEqual([Path(p).parts[-2:] for p in results["EXCEEDANCE_ALL"]],
                         [("zinc", "exceedance_500.tif"), ("lead", "exceedance_200.tif")])
        self.assertIn("--support=point", self.log.commands[0])
        self.assertIn("--method=ok", self.log.commands[0])
        self.assertNotIn("PARCELS", results)

    def laboratory(self):
        """Writes Meuse as a long table, a table of locations and one of limits."""
        tables = {"SAMPLES": [("location", "analyte", "result", "unit")], "LOCATIONS": [("location", "x", "y")],
                  "LIMITS": [("analyte", "limit", "unit"), ("zinc", 500, "mg/kg"), ("lead", 200, "mg/kg"),
                             ("Tin, organic", 1, "mg/kg")]}
        for i, row in enumerate(rows(MEUSE / "samples.csv")):
            tables["LOCATIONS"].append((f"B{i}", row["x"], row["y"]))
            for name in ("zinc", "lead", "Tin, organic"):
                tables["SAMPLES"].append((f"B{i}", name, row.get(name, "<0.1"), "mg/kg"))
        for name, table in tables.items():
            with open(self.folder / f"{name}.csv", "w", newline="") as file:
                csv.writer(file).writerows(table)
        return {name: str(self.folder / f"{name}.csv") for name in tables}

    def test_laboratory_tables_load_a_verdict(self):
        form = self.form(**self.laboratory(), VALUE=None, CELL=None, PARCELS=PARCELS, TRANSFORM="none")
        results = processing.runAndLoadResults("geokrige:predict", dict(form), feedback=self.log)
        APPLICATION.processEvents()
        [shown] = [node for node in QgsProject.instance().layerTreeRoot().findLayers() if node.isVisible()]
        self.assertEqual((shown.name(), shown.layer().renderer().classAttribute()), ("Verdict", "verdict"))
        self.assertEqual(record(results)["verdict"]["analytes"], ["zinc", "lead", "Tin, organic"])
        form.update(ANALYTES="Pb; Tin, organic", OUT=str(self.folder / "picked"))
        picked = processing.run("geokrige:predict", form, feedback=self.log)
        self.assertEqual(record(picked)["verdict"]["analytes"], ["lead", "Tin, organic"])

    def test_boreholes_load_the_dig_and_every_layer(self):
        bores = self.folder / "bores.csv"
        bores.write_text("x,y,depth_cm,Pb\n" + "".join(
            f"{178600 + 500 * i},{329700 + 500 * j},{depth},{lead + i + j}\n"
            for i in range(7) for j in range(9) for depth, lead in (("0-30", 900), ("30-100", 10))))
        form = self.form(SAMPLES=str(bores), VALUE="Pb", PARCELS=PARCELS, DEPTHS="0, 0.3, 1", THRESHOLD=200, CELL=500,
                         TRANSFORM="log", VARIOGRAM="exp(0.2,5000,vertical=0.2)")
        results = processing.runAndLoadResults("geokrige:predict", dict(form), feedback=self.log)
        APPLICATION.processEvents()
        nodes = {node.name(): node for node in QgsProject.instance().layerTreeRoot().findLayers()}
        self.assertEqual([name for name, node in nodes.items() if node.isVisible()], ["Pb: Depth to dig"])
        parcels, cells = nodes["Pb: Depth to dig"].layer(), nodes["Pb: Most to dig 200"].layer()
        self.assertEqual({feature["dig_most_200"] for feature in parcels.getFeatures()}, {0.3})
        _, red, green, blue, _ = cells.renderer().shader().shade(0.30000001)
        self.assertEqual((red, green, blue), parcels.renderer().symbolForValue(0.3).color().getRgb()[:3])
        self.assertLessEqual({"Pb, 0 to 0.3 m: Prediction", "Pb, 0.3 to 1 m: Parcels"}, set(nodes))
        self.assertEqual(Path(results["PARCELS"]).parent.name, "out")

    def test_laboratory_analytes_can_be_picked(self):
        dialog = AlgorithmDialog(PLUGIN.provider.algorithm("predict").create())
        panel = dialog.mainWidget()
        panel.setParameters({"SAMPLES": in_project(self.laboratory()["SAMPLES"]).id()})
        actions = panel.wrappers["ANALYTES"].menu().actions()
        self.assertEqual([action.text() for action in actions], ["lead", "Tin, organic", "zinc"])
        for i in (0, 1, 2, 0):
            actions[i].trigger()
        self.assertEqual(panel.createProcessingParameters()["ANALYTES"], "Tin, organic; zinc")

    def test_extent_keeps_its_digits_and_is_reprojected(self):
        exact = self.predict(EXTENT="179000.123456789,181000.123456789,330000,333000 [EPSG:28992]")
        self.assertAlmostEqual(pixels(exact["PREDICTION"])[0][0], 179000.123456789, 8)
        degrees = self.predict(EXTENT="5.73,5.76,50.96,50.99 [EPSG:4326]", OVERWRITE=True)
        self.assertAlmostEqual(pixels(degrees["PREDICTION"])[0][0], 179080, delta=50)

    def test_qgis_process_finds_the_installed_plugin(self):
        tool = shutil.which("qgis_process.bin") or "qgis_process"
        subprocess.run([tool, "plugins", "enable", "geokrige"], check=True, capture_output=True)
        words = [f"--{key}={value}" for key, value in self.form(THRESHOLD=500, METHOD="ok").items()]
        done = subprocess.run([tool, "run", "geokrige:predict", *words], capture_output=True, text=True)
        self.assertTrue((self.folder / "out" / "exceedance_500.tif").is_file(), done.stdout + done.stderr)

    def test_model_feeds_parcels_to_a_native_algorithm(self):
        source = QgsProcessingModelChildParameterSource
        ours = QgsProcessingModelChildAlgorithm("geokrige:predict")
        ours.setChildId("ours")
        for name, value in self.form(PARCELS=PARCELS, THRESHOLD="500").items():
            ours.addParameterSources(name, [source.fromStaticValue(value)])
        native = QgsProcessingModelChildAlgorithm("native:extractbyexpression")
        native.setChildId("native")
        native.addParameterSources("INPUT", [source.fromChildOutput("ours", "PARCELS")])
        native.addParameterSources("EXPRESSION", [source.fromStaticValue("class_500 = 'exceeds'")])
        output = QgsProcessingModelOutput("dig")
        output.setChildId("native")
        output.setChildOutputName("OUTPUT")
        native.setModelOutputs({"dig": output})
        model = QgsProcessingModelAlgorithm("dig", "")
        model.addChildAlgorithm(ours)
        model.addChildAlgorithm(native)
        model.updateDestinationParameters()
        processing.runAndLoadResults(model, {model.destinationParameterDefinitions()[0].name(): "memory:"})
        [layer] = QgsProject.instance().mapLayers().values()
        exceeding = [row for row in rows(self.folder / "out" / "parcels.csv") if row["class_500"] == "exceeds"]
        self.assertGreater(len(exceeding), 10)
        self.assertEqual(layer.featureCount(), len(exceeding))


class Layers(Case):
    def test_memory_layer_equals_its_file(self):
        memory = in_project(SAMPLES).materialize(QgsFeatureRequest())
        direct = self.command_line("predict", SAMPLES, "--value=zinc", "--cell=100", "--variogram", VARIOGRAM)
        self.assertEqual(pixels(self.predict(SAMPLES=memory)["PREDICTION"]), pixels(direct / "prediction.tif"))

    def test_selection_and_filter_are_honoured(self):
        layer = in_project(SAMPLES)
        layer.selectByExpression("sample <= 60")
        selected = QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)
        self.assertEqual(record(self.predict(SAMPLES=selected))["samples_read"], layer.selectedFeatureCount())
        self.assertEqual(record(self.predict(SAMPLES=layer.id(), OVERWRITE=True))["samples_read"], 155)
        layer.setSubsetString("zinc > 300")
        self.assertEqual(record(self.predict(SAMPLES=layer, OVERWRITE=True))["samples_read"], layer.featureCount())
        self.assertLess(layer.featureCount(), 100)

    def test_repeated_fids_and_crossed_outlines_pass(self):
        parcels = in_project("Polygon?crs=EPSG:28992&field=fid:integer&field=geom:string", "memory")
        for outline in ("179500 331000,179700 331200,179700 331000,179500 331200",
                        "179500 331000,179700 331000,179700 331200"):
            feature = QgsFeature(parcels.fields())
            feature.setAttributes([7, "x"])
            feature.setGeometry(QgsGeometry.fromWkt(f"POLYGON(({outline},179500 331000))"))
            parcels.dataProvider().addFeature(feature)
        table = rows(self.predict(PARCELS=parcels)["PARCELS_TABLE"])
        self.assertEqual([row["status"] for row in table], ["repaired", "ok"])

    def test_one_layer_of_several_and_a_table(self):
        both = str(self.folder / "site.gpkg")
        for name, more in (("all", []), ("few", ["-update", "-where", "zinc > 300"])):
            subprocess.run(["ogr2ogr", both, SAMPLES, "-nln", name, *more], check=True)
        few = in_project(both + "|layername=few")
        self.assertEqual(record(self.predict(SAMPLES=few))["samples_read"], few.featureCount())
        table = self.predict(SAMPLES=str(MEUSE / "samples.csv"), CRS="EPSG:28992", OVERWRITE=True)
        self.assertEqual(record(table)["samples_used"], 155)

    def test_laboratory_files_go_as_they_are(self):
        table = rows(MEUSE / "samples.csv")
        with open(self.folder / "lab.ags", "w", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows([
                ("GROUP", "LOCA"), ("HEADING", "LOCA_ID", "LOCA_NATE", "LOCA_NATN"),
                *(("DATA", f"B{i}", row["x"], row["y"]) for i, row in enumerate(table)), (),
                ("GROUP", "ERES"), ("HEADING", "LOCA_ID", "ERES_NAME", "ERES_RVAL", "ERES_RUNI"),
                *(("DATA", f"B{i}", "Zinc", row["zinc"], "mg/kg") for i, row in enumerate(table))])
        shutil.copy(MEUSE / "samples.csv", self.folder / "lab.txt")
        subprocess.run(["ogr2ogr", self.folder / "lab.ods", MEUSE / "samples.csv"], check=True)
        expected = pixels(self.predict(SAMPLES=str(MEUSE / "samples.csv"))["PREDICTION"])
        for path in (str(self.folder / name) for name in ("lab.ags", "lab.txt", "lab.ods")):
            results = self.predict(SAMPLES=path, VALUE=None, ANALYTES="zinc", OVERWRITE=True)
            self.assertEqual((record(results)["inputs"][0]["path"], pixels(results["PREDICTION"])), (path, expected))
        dialog = AlgorithmDialog(PLUGIN.provider.algorithm("predict").create())
        dialog.mainWidget().setParameters({"SAMPLES": str(self.folder / "lab.ags")})
        self.assertEqual(dialog.mainWidget().createProcessingParameters()["SAMPLES"], str(self.folder / "lab.ags"))

    def test_no_deprecated_call_is_made(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)
            self.assertEqual(record(self.predict())["value"], "zinc")

    def test_paths_with_spaces_and_accents(self):
        odd = self.folder / "Sol pollué (été) [1]"
        shutil.copytree(MEUSE, odd)
        results = self.predict(SAMPLES=str(odd / "samples.shp"), COVARIATE=[str(odd / "sqrtdist.tif")],
                               OUT=str(odd / "résultat à voir"))
        self.assertEqual(results["PREDICTION"], str(odd / "résultat à voir" / "prediction.tif"))
        self.assertEqual(len(record(results)["coefficients"]), 2)


class Trouble(Case):
    def test_missing_program_says_where_it_looked(self):
        with mock.patch.dict(os.environ, GEOKRIGE_GIS="/no/such/place", PATH=str(self.folder)):
            with self.assertRaisesRegex(QgsProcessingException, "not found.*/no/such/place.*PATH.*Providers"):
                self.predict()

    def test_failure_shows_the_programs_message(self):
        with self.assertRaisesRegex(QgsProcessingException, r'(?s)--variogram.*banana.*is "Variogram"'):
            self.predict(VARIOGRAM="banana(1,2)")
        with self.assertRaisesRegex(QgsProcessingException, "dot for decimals"):
            self.predict(THRESHOLD="0,5")

    def test_older_program_is_named(self):
        with self.stand_in(f"'{PROGRAM}' describe --json | sed 's/\"name\": \"cell\"/\"name\": \"size\"/'"):
            with self.assertRaisesRegex(QgsProcessingException, "lacks --cell. Update the program"):
                self.predict()

    def test_success_without_results_is_a_failure(self):
        with self.stand_in(f"[ $1 = describe ] && exec '{PROGRAM}' describe --json; exit 0"):
            with self.assertRaisesRegex(QgsProcessingException, "no whole result"):
                self.predict()

    def test_qgis_variables_do_not_reach_the_program(self):
        with mock.patch.dict(os.environ, GDAL_SKIP="GTiff"):
            self.assertIn("PREDICTION", self.predict())

    # This is what terminate does on Windows.
    @mock.patch.object(subprocess.Popen, "terminate", subprocess.Popen.kill)
    def test_cancel_leaves_no_process_and_no_result(self):
        self.log.progressChanged.connect(lambda percent: percent > 0 and self.log.cancel())
        with self.assertRaisesRegex(QgsProcessingException, "Cancelled"):
            self.predict(CELL=0.25)
        self.assertEqual(os.listdir(self.folder), [])
        running = subprocess.check_output(["ps", "-eo", "args"], text=True)
        self.assertNotIn(str(self.folder), running)
