"""The names that work from QGIS 3.22 to 4, but that QGIS's type stubs leave out."""
from __future__ import annotations

from typing import Any

from qgis import core

_core: Any = core

QgsProcessingException: type[Exception] = _core.QgsProcessingException
QGIS_VERSION: int = _core.Qgis.QGIS_VERSION_INT

ADVANCED = _core.QgsProcessingParameterDefinition.Flag.FlagAdvanced
SKIP_GEOMETRY_CHECKS = _core.QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks

POINTS = _core.QgsProcessing.SourceType.TypeVectorPoint
LINES = _core.QgsProcessing.SourceType.TypeVectorLine
POLYGONS = _core.QgsProcessing.SourceType.TypeVectorPolygon
TABLE = _core.QgsProcessing.SourceType.TypeVector
RASTER = _core.QgsProcessing.SourceType.TypeRaster
