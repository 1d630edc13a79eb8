"""Turns an option's declaration into Processing parameters."""
from __future__ import annotations

import re
from html import escape
from typing import Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from .compat import ADVANCED, POLYGONS, QGIS_VERSION, RASTER, SHAPES, TABLE
from .description import Command, Option, parameter_id

# Samples may be a table without geometry, or composites. With points among its types, a box lists no other layer.
LAYER_TYPES = {
    "point_layer": [TABLE],
    "polygon_layer": [POLYGONS],
    "table": [TABLE],
}
# An option that takes rasters or fields has a second parameter for the fields.
FIELD_SUFFIX = "_FIELD"
# A field parameter cannot name the analytes of a long table, which are cells.
ANALYTES = {"value": "ANALYTES", "secondary": "SECONDARY_ANALYTES"}
# Polygons and their field of classes, which together make one more --factor.
ZONES, ZONES_FIELD = "ZONES", "ZONES_FIELD"


def parameters(option: Option, command: Command) -> list[QgsProcessingParameterDefinition]:
    made = [(_parameter(option), option.advanced)]
    if option.kind == "raster_or_field":
        made.append((_fields(option, option.id + FIELD_SUFFIX, option.label + " that are fields"), True))
    for parameter, advanced in made:
        parameter.setHelp(_help(option, command, isinstance(parameter, QgsProcessingParameterString)))
        if advanced:
            parameter.setFlags(parameter.flags() | ADVANCED)
    further = [_analytes(option)] if option.name in ANALYTES else _zones() if option.name == "factor" else []
    for parameter in further if option.advanced else []:
        parameter.setFlags(parameter.flags() | ADVANCED)
    return [parameter for parameter, _ in made] + further


def _zones() -> list[Any]:
    zones = QgsProcessingParameterFeatureSource(ZONES, "Zones", [POLYGONS], optional=True)
    zones.setHelp("Polygons of classes that may differ in the value, such as former land use or made ground.")
    return [zones, QgsProcessingParameterField(ZONES_FIELD, "Class of each zone", None, ZONES,
                                               QgsProcessingParameterField.DataType.Any, False, True)]


def _analytes(value: Option) -> Any:
    label = "Or analytes" if value.repeats else "Or an analyte"
    label = label if value.name == "value" else "Or secondary analytes"
    parameter = QgsProcessingParameterString(ANALYTES[value.name], label + " of a table with a row for each result",
                                             optional=True)
    parameter.setHelp("By name, symbol or CAS number." + " Put a semicolon between several." * value.repeats)
    # QGIS 4 need not keep the widgets that are written in Python. Names can be typed there.
    if QGIS_VERSION < 39900:
        parameter.setMetadata({"widget_wrapper": {"class": f"{__package__}.picker.AnalytePicker"}})
    return parameter


def is_spin_box(option: Option) -> bool:
    return option.kind in ("number", "integer") and not option.repeats and not option.required


def _parameter(o: Option) -> Any:
    optional = not o.required
    if o.kind in LAYER_TYPES:
        return QgsProcessingParameterFeatureSource(o.id, o.label, LAYER_TYPES[o.kind], optional=optional)
    if o.kind == "shape_layer":
        return QgsProcessingParameterMultipleLayers(o.id, o.label, SHAPES, optional=optional)
    if o.kind in ("raster", "raster_or_field") and o.repeats:
        return QgsProcessingParameterMultipleLayers(o.id, o.label, RASTER, optional=optional)
    if o.kind in ("raster", "raster_or_field"):
        return QgsProcessingParameterRasterLayer(o.id, o.label, optional=optional)
    if o.kind == "field":
        return _fields(o, o.id, o.label)
    if o.kind == "choice":
        # Names, unlike positions, keep their meaning in a saved model when choices are added.
        return QgsProcessingParameterEnum(o.id, o.label, [c["name"] for c in o.choices], o.repeats,
                                          o.default or None, optional and not o.default, usesStaticStrings=True)
    if o.kind == "switch":
        return QgsProcessingParameterBoolean(o.id, o.label, False)
    if o.kind == "extent":
        return QgsProcessingParameterExtent(o.id, o.label, optional=optional)
    if o.kind == "crs":
        return QgsProcessingParameterCrs(o.id, o.label, optional=optional)
    if o.kind == "folder":
        return QgsProcessingParameterFolderDestination(o.id, o.label)
    if is_spin_box(o):
        return _number(o)
    # Text also serves lists, kinds unknown here, and required numbers, for which a
    # spin box would offer a 0 that nobody chose.
    return QgsProcessingParameterString(o.id, o.label, o.default or None, optional=optional)


def _fields(o: Option, name: str, label: str) -> Any:
    # Any type, since "<0.25" makes a laboratory's column text.
    return QgsProcessingParameterField(name, label, None, parameter_id(o.parent),
                                       QgsProcessingParameterField.DataType.Any, o.repeats, not o.required)


def _number(o: Option) -> Any:
    whole = o.kind == "integer"
    kind = QgsProcessingParameterNumber.Type.Integer if whole else QgsProcessingParameterNumber.Type.Double
    default = (int if whole else float)(o.default) if o.default else None
    parameter = QgsProcessingParameterNumber(o.id, o.label, kind, default, optional=default is None)
    if o.above is not None:
        parameter.setMinimum(o.above + whole)
    if o.below is not None:
        parameter.setMaximum(o.below - whole)
    return parameter


def worded(text: str, command: Command) -> str:
    """Puts the form's labels in place of the command line's options."""
    labels = {o.name: f'"{o.label}"' for o in command.options}
    return re.sub(r"--([a-z-]+)", lambda match: labels.get(match[1], match[0]), text)


def _help(option: Option, command: Command, typed: bool) -> str:
    lines = [escape(worded(option.help, command))]
    lines += [f"<b>{escape(c['name'])}</b>: {escape(worded(c['help'], command))}" for c in option.choices]
    if typed and option.repeats:
        lines.append("Put a semicolon between several.")
    return "<br>".join(lines)
