"""Turns a filled-in form into the program's command line."""
from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsProperty
from qgis.PyQt.QtCore import QVariant

from . import form, layers, rasters
from .compat import QGIS_VERSION, QgsProcessingException
from .description import Command, Option


def number_text(value: float) -> str:
    """Every digit, and no ".0": a threshold's text names its outputs."""
    return re.sub(r"\.0$", "", repr(value)) if isinstance(value, float) else str(value)


class Arguments:
    def __init__(self, algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        self.algorithm, self.parameters, self.context, self.feedback = algorithm, parameters, context, feedback
        self.folder = ""
        # An extent is in the coordinates of the samples.
        self._crs = QgsCoordinateReferenceSystem()
        self._layer_name = ""

    def build(self, command: Command) -> list[str]:
        words = [command.name]
        takes_layer = any(o.name == "layer" for o in command.options)
        for option in command.options:
            values = self._layer(option, takes_layer) if option.kind in form.LAYER_TYPES else self._values(option)
            if option.name == "layer":
                values = values or [self._layer_name] * bool(self._layer_name)
            if option.name == "value":
                values += self._analytes(option)
            if option.kind == "switch":
                words += [f"--{option.name}" for _ in values]
            elif option.positional:
                words += values
            elif values != [option.default]:
                # With "=", a value may start with a dash.
                words += [f"--{option.name}={value}" for value in values]
        return words + ["--progress=json"]

    def _as(self, kind: str, name: str, *more: Any) -> Any:
        return getattr(self.algorithm, "parameterAs" + kind)(self.parameters, name, self.context, *more)

    def _fields(self, name: str) -> list[str]:
        return list(self._as("Strings" if QGIS_VERSION >= 33200 else "Fields", name))

    def _given(self, name: str) -> bool:
        value = self.parameters.get(name)
        if isinstance(value, (str, list)):
            return len(value) > 0
        return not (value is None or isinstance(value, QVariant) and value.isNull())

    def _analytes(self, value: Option) -> list[str]:
        if not self._given(form.ANALYTES):
            return []
        given = self.parameters[form.ANALYTES]
        # Commas belong to names, such as "Chromium, total".
        texts = given if isinstance(given, list) else self._as("String", form.ANALYTES).split(";")
        names = [text.strip() for text in texts if text.strip()]
        if len(names) + self._given(value.id) > 1 and not value.repeats:
            raise QgsProcessingException('This form takes one analyte: use "Predict maps and parcels" for several.')
        return names

    def _layer(self, option: Option, takes_layer: bool) -> list[str]:
        if not self._given(option.id):
            return []
        source = self._as("Source", option.id)
        if source is None:
            table = layers.table_file(self.parameters[option.id])
            if table:
                return [table]
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.parameters, option.id))
        whole = layers.is_whole(self.parameters[option.id])
        path, name = layers.plain_file(self._as("VectorLayer", option.id) if whole else None)
        if not path or name and not (option.positional and takes_layer):
            path, name = layers.export(source, option.name, self.context, self.feedback), ""
        if option.positional:
            self._crs, self._layer_name = source.sourceCrs(), name
        elif option.name == "locations" and not self._crs.isValid():
            self._crs = source.sourceCrs()
        return [path]

    def _values(self, o: Option) -> list[str]:
        if o.kind == "raster_or_field":
            return self._rasters(o) + self._fields(o.id + form.FIELD_SUFFIX)
        if o.kind == "folder":
            self.folder = str(Path(self._as("FileOutput", o.id)).absolute())
            return [self.folder]
        if not self._given(o.id):
            return []
        if o.kind == "raster":
            return self._rasters(o)
        if o.kind == "field":
            return self._fields(o.id)
        if o.kind == "switch":
            return ["true"] if self._as("Boolean", o.id) else []
        if o.kind == "crs":
            return self._crs_text(o)
        if o.kind == "extent":
            box = self._as("Extent", o.id, self._crs)
            return [",".join(map(number_text, (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())))]
        if form.is_spin_box(o):
            return [number_text(self._as("Int" if o.kind == "integer" else "Double", o.id))]
        return self._texts(o)

    def _rasters(self, o: Option) -> list[str]:
        if not self._given(o.id):
            return []
        value = self.parameters[o.id]
        found = self._as("LayerList", o.id) if o.repeats else [self._as("RasterLayer", o.id)]
        # QGIS leaves out, without a word, the layers that it cannot open.
        if None in found or len(found) < (len(value) if isinstance(value, list) else 1):
            raise QgsProcessingException(f'A raster given for "{o.label}" cannot be opened: {value}')
        return [rasters.file_of(layer, self.feedback) for layer in found]

    def _crs_text(self, o: Option) -> list[str]:
        if self.parameters[o.id] == "none":
            return ["none"]
        crs = self._as("Crs", o.id)
        if not crs.isValid():
            if isinstance(self.parameters[o.id], str):
                raise QgsProcessingException(f'"{o.label}" is no known CRS: {self.parameters[o.id]}')
            return []
        self._crs = crs
        return [crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt()]

    def _texts(self, o: Option) -> list[str]:
        value = self.parameters[o.id]
        if isinstance(value, QgsProperty):
            value = self._as("String", o.id)
        texts = [number_text(v) for v in (value if isinstance(value, list) else [value])]
        if o.repeats:
            # A bare comma may be a decimal one, so the program gets to judge it.
            texts = [part for text in texts for part in re.split(r";|,\s", text)]
        return [text.strip() for text in texts if text.strip()]
