"""What the user has set on a raster layer, and its file does not have."""
import numpy
from harness import RIVER, Case, pixels

from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer, QgsRasterRange


class Rasters(Case):
    def river(self, name, gap, nodata, crs=True):
        """Writes the example's covariate with another value in its gaps."""
        source, path = gdal.Open(RIVER), str(self.folder / name)
        cells = source.ReadAsArray()
        cells[source.GetRasterBand(1).GetMaskBand().ReadAsArray() == 0] = gap
        raster = gdal.GetDriverByName("GTiff").Create(path, *cells.shape[::-1], 1, gdal.GDT_Float32)
        raster.SetGeoTransform(source.GetGeoTransform())
        raster.SetProjection(source.GetProjection() if crs else QgsCoordinateReferenceSystem("EPSG:3857").toWkt())
        raster.GetRasterBand(1).WriteArray(cells)
        if nodata is not None:
            raster.GetRasterBand(1).SetNoDataValue(nodata)
        del raster
        return QgsRasterLayer(path, name)

    def mapped(self, covariate):
        return pixels(self.predict(COVARIATE=[covariate], CELL=None, TRANSFORM="none", OVERWRITE=True)["PREDICTION"])

    def test_the_users_nodata_is_a_gap(self):
        expected = self.mapped(self.river("marked.tif", -9999, -9999))
        self.assertIn(str(self.folder / "marked.tif"), self.log.commands[0])
        for name, gap, span in (("value.tif", -999.9, (-999.9, -999.9)), ("range.tif", -7, (numpy.nan, -1))):
            layer = self.river(name, gap, None)
            self.assertNotEqual(self.mapped(layer), expected)
            layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(*span)])
            self.assertEqual(self.mapped(layer), expected)

    def test_the_files_nodata_can_be_switched_off(self):
        layer = self.river("zero.tif", 0, 0)
        layer.dataProvider().setUseSourceNoDataValue(1, False)
        self.assertEqual(self.mapped(layer), self.mapped(self.river("plain.tif", 0, None)))

    def test_the_layers_crs_wins(self):
        layer = self.river("wrong.tif", -9999, -9999, crs=False)
        layer.setCrs(QgsCoordinateReferenceSystem("EPSG:28992"))
        self.assertEqual(self.mapped(layer), self.mapped(self.river("right.tif", -9999, -9999)))
