"""Deals with the loaded layers of a result that a run replaces.

QGIS would go on showing their old data, and would even reuse them under the new
run's names. On Windows they also lock their files.
"""
from __future__ import annotations

import json
import os
from concurrent.futures import Future, TimeoutError
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Iterator

from qgis.core import QgsDataProvider, QgsMapLayerStyle, QgsProject, QgsProviderRegistry
from qgis.PyQt.QtCore import QObject, pyqtSignal, pyqtSlot

from .compat import QgsProcessingException

PATIENCE_SECONDS = 60


@contextmanager
def replacing(folder: Path, overwrite: bool, context: Any, feedback: Any) -> Iterator[None]:
    """Closes the layers' files for a run. They are opened again if it fails, and the layers removed if not."""
    projects = {QgsProject.instance(), context.project()} - {None}
    store = context.temporaryLayerStore()
    old = _files(folder) if overwrite else set()
    _discard(store, old)
    closed: list[_Closed] = []

    def close() -> None:
        found = [(project, layer) for project in projects for layer in _layers(project, old)]
        for _, layer in found:
            if layer.isEditable():
                raise QgsProcessingException(f'The layer "{layer.name()}" is being edited, and this run would replace '
                                             "its file. End the editing, or choose another output folder.")
        closed.extend(_Closed(project, layer) for project, layer in found)

    def reopen() -> None:
        for layer in closed:
            layer.reopen()

    def remove() -> None:
        gone = [(c.project, c.project.mapLayer(c.id)) for c in closed]
        # A layer outlives a file that was deleted, so any of the new paths may be loaded too.
        gone += [(project, layer) for project in projects for layer in _layers(project, new)]
        for project, layer in gone:
            if layer is not None:
                feedback.pushInfo(f'The layer "{layer.name()}" showed the earlier result, and is removed.')
                project.removeMapLayer(layer.id())

    # Most runs have no such layers, and so do not depend on the main thread being free.
    if any(_layers(project, old) for project in projects):
        _in_main_thread(close)
    try:
        yield
    except BaseException:
        if closed:
            _in_main_thread(reopen)
        raise
    new = _files(folder)
    _discard(store, new)
    if closed or any(_layers(project, new) for project in projects):
        _in_main_thread(remove)


def _canonical(path: Path | str) -> str:
    return os.path.normcase(os.path.realpath(path))


def _files(folder: Path) -> set[str]:
    try:
        outputs = json.loads((folder / "run.json").read_text(encoding="utf-8"))["outputs"]
        return {_canonical(folder / name) for name in outputs}
    except (OSError, ValueError, KeyError, TypeError):
        return set()  # no result of ours


def _layers(holder: Any, files: set[str]) -> list[Any]:
    registry: Any = QgsProviderRegistry.instance()
    paths = ((layer, registry.decodeUri(layer.providerType(), layer.source()).get("path"))
             for layer in holder.mapLayers().values())
    return [layer for layer, path in paths if path and _canonical(path) in files]


def _close_readers(layer: Any) -> None:
    """QGIS keeps a pool of open files to read features from, which outlives the layer for a while."""
    if layer.isValid() and layer.providerType() == "ogr":
        layer.dataProvider().reloadData()


def _discard(store: Any, files: set[str]) -> None:
    for layer in _layers(store, files):
        _close_readers(layer)
        store.removeMapLayer(layer.id())


class _Closed:
    """A layer that keeps its place in the project, but has let go of its file."""

    def __init__(self, project: Any, layer: Any) -> None:
        self.project, self.id, self.source, self.crs = project, layer.id(), layer.source(), layer.crs()
        self.style = QgsMapLayerStyle()
        self.style.readFromLayer(layer)
        _close_readers(layer)
        layer.setDataSource("being replaced", layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())

    def reopen(self) -> None:
        layer = self.project.mapLayer(self.id)
        if layer is not None:
            layer.setDataSource(self.source, layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
            self.style.writeToLayer(layer)
            layer.setCrs(self.crs)


class _Courier(QObject):
    """Carries work to the main thread, the only one that may change a project."""

    sent = pyqtSignal(object, object)

    @pyqtSlot(object, object)
    def deliver(self, work: Callable[[], None], outcome: Future[None]) -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                work()
                outcome.set_result(None)
            except Exception as error:
                outcome.set_exception(error)


# Plugins are imported in the main thread, so that is where it lives.
_COURIER = _Courier()
_COURIER.sent.connect(_COURIER.deliver)


def _in_main_thread(work: Callable[[], None]) -> None:
    outcome: Future[None] = Future()
    _COURIER.sent.emit(work, outcome)
    try:
        outcome.result(PATIENCE_SECONDS)
    except TimeoutError:
        if outcome.cancel():
            raise QgsProcessingException("QGIS is too busy to update its layers. Remove those that come from the "
                                         "output folder, and run this again.") from None
        outcome.result()
