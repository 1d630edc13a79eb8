"""Finds or makes the files that hold the user's layers."""
from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsWkbTypes,
)

from .compat import SKIP_GEOMETRY_CHECKS, QgsProcessingException

# The program makes more of a laboratory's own file than of what QGIS shows of it.
TABLES = {".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".ags"}
READABLE = {".shp", ".gpkg", ".geojson", ".fgb"} | TABLES


def table_file(value: Any) -> str:
    """Returns the table that a source parameter names by its path, or "". QGIS may be unable to open it."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition) and is_whole(value):
        value = value.source.staticValue()
    if isinstance(value, str) and Path(value).suffix.lower() in TABLES and os.path.isfile(value):
        return os.path.abspath(value)
    return ""


def is_whole(value: Any) -> bool:
    """Tells whether a source parameter stands for all of its layer's features."""
    if not isinstance(value, QgsProcessingFeatureSourceDefinition):
        return True
    expression = getattr(value, "filterExpression", "")  # from QGIS 3.32
    return not (value.selectedFeaturesOnly or value.featureLimit >= 0 or expression)


def plain_file(layer: Any) -> tuple[str, str]:
    """Returns the file and layer name that hold exactly what QGIS shows, or two empty texts.

    The report then names and hashes the user's own file, and its command can be repeated.
    """
    if layer is None or layer.providerType() != "ogr" or layer.subsetString() or layer.isModified():
        return "", ""
    provider = layer.dataProvider()
    if layer.fields().names() != provider.fields().names() or layer.crs() != provider.crs():
        return "", ""
    registry: Any = QgsProviderRegistry.instance()
    parts = registry.decodeUri("ogr", layer.source())
    path = Path(parts["path"])
    narrowed = any(parts.get(key) for key in ("layerId", "geometryType", "openOptions", "vsiPrefix"))
    if narrowed or path.suffix.lower() not in READABLE or not path.is_file():
        return "", ""
    name = parts.get("layerName") if len(registry.querySublayers(str(path))) > 1 else ""
    return str(path.absolute()), name or ""


def export(source: Any, name: str, context: Any, feedback: Any) -> str:
    """Writes a source's features to a temporary file."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.fileEncoding = "UTF-8"
    if source.wkbType() == QgsWkbTypes.Type.NoGeometry:
        options.driverName, suffix = "CSV", ".csv"
    else:
        options.driverName, suffix = "GPKG", ".gpkg"
        # The usual "fid" would have to be unique, and "geom" may be a field too.
        options.layerOptions = ["FID=geokrige_fid", "GEOMETRY_NAME=geokrige_geom", "SPATIAL_INDEX=NO"]
    path: str = QgsProcessingUtils.generateTempFilename(name + suffix)
    writer = QgsVectorFileWriter.create(
        path, source.fields(), source.wkbType(), source.sourceCrs(), context.transformContext(), options)
    try:
        # The program repairs invalid outlines, and says so.
        for feature in source.getFeatures(QgsFeatureRequest(), SKIP_GEOMETRY_CHECKS):
            if feedback.isCanceled():
                raise QgsProcessingException("Cancelled.")
            if not writer.addFeature(feature):
                raise QgsProcessingException(f"{source.sourceName()} cannot be copied: {writer.errorMessage()}")
    finally:
        del writer  # which is what closes the file
    return path
