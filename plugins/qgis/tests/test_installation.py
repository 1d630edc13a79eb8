"""Which program runs, and with which GDAL."""
import os
import shutil
from pathlib import Path
from unittest import mock

from harness import PLUGINS, PROGRAM, Case


class Installation(Case):
    def test_the_program_inside_comes_after_the_variable_and_before_path(self):
        inside = PLUGINS / "geokrige" / "bin" / "geokrige-gis"
        inside.parent.mkdir()
        self.addCleanup(shutil.rmtree, inside.parent)
        shutil.copyfile(PROGRAM, inside)  # with no executable bit, as QGIS unzips it
        self.predict()
        for path in ("", str(PROGRAM.parent)):
            with mock.patch.dict(os.environ, GEOKRIGE_GIS="", PATH=path):
                self.assertIn("PREDICTION", self.predict(OVERWRITE=True))
        self.assertEqual([line.split()[0] for line in self.log.commands], [str(PROGRAM), str(inside), str(inside)])

    def variables(self, **ours):
        listing = self.folder / "variables"
        with self.stand_in(f"env -0 >'{listing}'; exec '{PROGRAM}' \"$@\""), mock.patch.dict(os.environ, ours):
            self.predict(OVERWRITE=True)
        return dict(entry.split("=", 1) for entry in listing.read_text().split("\0") if entry)

    def test_qgis_gdal_goes_with_its_data_or_not_at_all(self):
        theirs = self.variables(GEOKRIGE_GDAL="")
        library = os.path.realpath(theirs["GEOKRIGE_GDAL"])
        self.assertTrue(Path(library).name.startswith("libgdal."))
        self.assertIn(library, Path("/proc/self/maps").read_text())
        self.assertTrue(any(Path(folder, "proj.db").is_file() for folder in theirs["PROJ_DATA"].split(":")))
        self.assertTrue(Path(theirs["GDAL_DATA"], "header.dxf").is_file())
        chosen = self.variables(GEOKRIGE_GDAL=library, PROJ_LIB="/of/qgis", GDAL_DATA="/of/qgis")
        self.assertEqual({key: value for key, value in chosen.items() if "GDAL" in key or key.startswith("PROJ_")},
                         {"GEOKRIGE_GDAL": library})
