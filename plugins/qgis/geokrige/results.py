"""Declares a command's outputs, and hands those that a run wrote to QGIS."""
from __future__ import annotations

import json
from pathlib import Path
from typing import Any, Iterator

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputFile,
    QgsProcessingOutputHtml,
    QgsProcessingOutputMultipleLayers,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputVectorLayer,
    QgsProject,
)
from qgis.PyQt.QtCore import QTimer

from .compat import LINES, POINTS, POLYGONS, TABLE, QgsProcessingException
from .description import Command, Output

VECTOR_TYPES = {"point_layer": POINTS, "line_layer": LINES, "polygon_layer": POLYGONS, "table": TABLE}
# An output with a file for each threshold, say, is its first file; this one is all of them.
ALL_SUFFIX = "_ALL"


def _is_map(output: Output) -> bool:
    return output.kind == "raster" or output.kind.endswith("_layer")


def declare(command: Command) -> Iterator[Any]:
    for o in command.outputs:
        if o.kind == "raster":
            yield QgsProcessingOutputRasterLayer(o.id, o.label)
        elif o.kind in VECTOR_TYPES:
            yield QgsProcessingOutputVectorLayer(o.id, o.label, VECTOR_TYPES[o.kind])
        elif o.kind == "html":
            yield QgsProcessingOutputHtml(o.id, o.label)
        else:
            yield QgsProcessingOutputFile(o.id, o.label)
        if o.each and _is_map(o):
            yield QgsProcessingOutputMultipleLayers(o.id + ALL_SUFFIX, o.label + " (all)")


def _record(folder: Path) -> dict[str, Any]:
    try:
        record: dict[str, Any] = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise QgsProcessingException(f"The program left no whole result in {folder}: {error}") from None
    for name in record["outputs"]:
        if not (folder / name).is_file():
            raise QgsProcessingException(f"The program did not write {folder / name}.")
    return record


def _written(command: Command, folder: Path) -> Iterator[tuple[Output, Path, str]]:
    """Yields each file with its layer's name: the folder's own first, then each analyte's."""
    record = _record(folder)
    for output in command.outputs:
        prefix, _, suffix = output.file.partition("{}")
        for name in record["outputs"]:
            if name == output.file or output.each and name.startswith(prefix) and name.endswith(suffix):
                title = f"{output.label} {name[len(prefix):len(name) - len(suffix)]}".strip()
                if output.name == "parcels" and record.get("verdict"):
                    title = "Verdict"
                yield output, folder / name, f"{record['value']}: {title}" if record.get("value") else title
    for analyte in record.get("analytes") or []:
        yield from _written(command, folder / analyte["folder"])


def collect(command: Command, folder: Path, context: Any) -> dict[str, Any]:
    results: dict[str, Any] = {"OUT": str(folder)}
    maps = []
    for output, path, title in _written(command, folder):
        results.setdefault(output.id, str(path))
        if _is_map(output):
            maps.append((output, path, title))
            if output.each:
                results.setdefault(output.id + ALL_SUFFIX, []).append(str(path))
    # Inside a model, results are steps on the way: the model says what to load.
    if maps and not context.expressionContext().hasVariable("model_name"):
        _load_later(maps, context)
    return results


def _load_later(maps: list[tuple[Output, Path, str]], context: Any) -> None:
    # Layers cover each other, so only the main one starts out ticked.
    main = next((path for output, path, _ in maps if output.kind == "polygon_layer" and not output.each), maps[0][1])
    for output, path, title in maps:
        details = QgsProcessingContext.LayerDetails(title, context.project(), output.id)
        details.forceName = True
        details.setPostProcessor(Styler(path.with_suffix(".qml"), path == main))
        context.addLayerToLoadOnCompletion(str(path), details)


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Applies a layer's style, in the main thread, once QGIS has loaded it."""

    # QGIS does not keep the Python half of a post-processor alive.
    alive: list[Styler] = []

    def __init__(self, style: Path, visible: bool) -> None:
        super().__init__()
        self.style, self.visible = style, visible
        Styler.alive.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if self.style.is_file():
            layer.loadNamedStyle(str(self.style))
            layer.triggerRepaint()
        if not self.visible:
            # Later versions of QGIS add the layer to the tree only after this call.
            layer_id = layer.id()
            QTimer.singleShot(0, lambda: _untick(layer_id))


def _untick(layer_id: str) -> None:
    project: Any = QgsProject.instance()
    node = project.layerTreeRoot().findLayer(layer_id)
    if node is not None:
        node.setItemVisibilityChecked(False)
        node.setExpanded(False)
