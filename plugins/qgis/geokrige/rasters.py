"""Finds or makes the files that hold the user's rasters."""
from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils

from .compat import QgsProcessingException

CELLS_AT_ONCE = 1 << 22


def file_of(layer: Any, feedback: Any) -> str:
    """Returns a file with the cells, the gaps and the CRS that the layer has in QGIS."""
    path, provider = Path(layer.source()), layer.dataProvider()
    if layer.providerType() != "gdal" or not path.is_file():
        raise QgsProcessingException(f"The raster {layer.name()} is no file: save it as a GeoTIFF first.")
    switched_off = provider.sourceHasNoDataValue(1) and not provider.useSourceNoDataValue(1)
    if not switched_off and not provider.userNoDataValues(1) and layer.crs() == provider.crs():
        return str(path.absolute())
    feedback.pushInfo(f"{layer.name()} has another no-data value or CRS in QGIS than in its file, so a copy is used.")
    # The file's name is the covariate's.
    copy: str = QgsProcessingUtils.generateTempFilename(path.stem + ".tif")
    try:
        _copy(layer, copy, feedback)
    except (OSError, RuntimeError) as error:
        raise QgsProcessingException(f"{layer.name()} cannot be copied ({error}): save it as a GeoTIFF.") from None
    return copy


def _copy(layer: Any, path: str, feedback: Any) -> None:
    """Writes the first band with NaN in every gap, which no value can then be taken for."""
    import numpy
    from osgeo import gdal

    def checked(result: Any) -> Any:
        """GDAL raises only if some plugin has asked it to."""
        if result is None or isinstance(result, int) and result != gdal.CE_None:
            raise OSError(gdal.GetLastErrorMsg())
        return result

    provider, source = layer.dataProvider(), checked(gdal.Open(layer.source()))
    width, height, band = source.RasterXSize, source.RasterYSize, source.GetRasterBand(1)
    target = checked(gdal.GetDriverByName("GTiff").Create(
        path, width, height, 1, gdal.GDT_Float64, ["COMPRESS=DEFLATE", "BIGTIFF=IF_SAFER"]))
    placement = source.GetGeoTransform(can_return_null=True)
    if placement:
        target.SetGeoTransform(placement)
    target.SetProjection(layer.crs().toWkt(layer.crs().WKT_PREFERRED_GDAL))
    target.GetRasterBand(1).SetNoDataValue(math.nan)
    scale, offset = provider.bandScale(1), provider.bandOffset(1)
    masked = provider.useSourceNoDataValue(1) or band.GetMaskFlags() != gdal.GMF_NODATA
    step = max(1, CELLS_AT_ONCE // width)
    for top in range(0, height, step):
        if feedback.isCanceled():
            raise QgsProcessingException("Cancelled.")
        window = 0, top, width, min(step, height - top)
        stored = checked(band.ReadRaster(*window, buf_type=gdal.GDT_Float64))
        cells = numpy.frombuffer(stored, numpy.float64) * scale + offset
        # A Float32 cell of -999.9 equals that number only at its own precision.
        shown = cells.astype(numpy.float32 if band.DataType == gdal.GDT_Float32 else numpy.float64)
        for gap in provider.userNoDataValues(1):
            cells[_within(shown, gap)] = math.nan
        if masked:
            cells[numpy.frombuffer(checked(band.GetMaskBand().ReadRaster(*window)), numpy.uint8) == 0] = math.nan
        checked(target.GetRasterBand(1).WriteRaster(*window, cells.tobytes()))
    checked(target.GetRasterBand(1).FlushCache() or gdal.CE_None)


def _within(cells: Any, span: Any) -> Any:
    """An end of NaN is open, and no comparison with it holds."""
    low, high = cells.dtype.type(span.min()), cells.dtype.type(span.max())
    below = cells < low if span.contains(span.min()) else cells <= low
    above = cells > high if span.contains(span.max()) else cells >= high
    return ~(below | above)
