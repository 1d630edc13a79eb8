"""Offers the analytes of a table that has a row for each result."""
from __future__ import annotations

import re
from typing import Any

from processing.gui.wrappers import DIALOG_STANDARD, StringWidgetWrapper
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingUtils, QgsProject
from qgis.PyQt.QtGui import QCursor
from qgis.PyQt.QtWidgets import QLineEdit, QMenu

# These only shorten the menu. The program finds the column for itself.
HEADINGS = re.compile(r"analy|analit|param|chem|determin|characteristic|constituent|compo|substan|contaminant|element"
                      r"|stof|e(res|lrg)_name", re.IGNORECASE)
MOST_NAMES = 500


def analytes_by_column(layer: Any) -> dict[str, list[str]]:
    """Returns the texts of the columns whose headings suggest analytes, or else of all that have few."""
    texts = [f.name() for f in layer.fields() if not f.isNumeric()]
    found = {}
    for name in [name for name in texts if HEADINGS.search(name)] or texts:
        values = layer.uniqueValues(layer.fields().indexOf(name), MOST_NAMES + 1)
        names = sorted({v.strip() for v in values if isinstance(v, str) and v.strip()}, key=str.casefold)
        if names and len(values) <= MOST_NAMES:
            found[name] = names
    return found


class AnalytePicker(StringWidgetWrapper):
    """A line of text, with a button that ticks names in and out of it."""

    samples: Any = None

    def createWidget(self) -> Any:
        widget = super().createWidget()
        if self.dialogType == DIALOG_STANDARD and isinstance(widget, QLineEdit):
            icon = QgsApplication.getThemeIcon("/mActionOpenTable.svg")
            button = widget.addAction(icon, QLineEdit.ActionPosition.TrailingPosition)
            button.setToolTip("Pick from the samples' table")
            button.triggered.connect(lambda: self.menu().exec(QCursor.pos()))
        return widget

    def postInitialize(self, wrappers: Any) -> None:
        self.samples = next((w for w in wrappers if w.parameterDefinition().name() == "SAMPLES"), None)

    def menu(self) -> Any:
        menu, columns = QMenu(self.widget), self._columns()
        if not columns:
            menu.addAction("Choose samples with a column of analytes first").setEnabled(False)
        for column, names in columns.items():
            part = menu if len(columns) == 1 else menu.addMenu(column)
            for name in names:
                action = part.addAction(name.replace("&", "&&"))
                action.setCheckable(True)
                action.setChecked(name in self._picked())
                action.triggered.connect(lambda _=False, name=name: self._toggle(name))
        return menu

    def _columns(self) -> dict[str, list[str]]:
        value: Any = self.samples.parameterValue() if self.samples else None
        if hasattr(value, "selectedFeaturesOnly"):
            value = value.source.staticValue()
        context = QgsProcessingContext()  # which owns a layer that is opened from its path
        context.setProject(QgsProject.instance())
        layer = QgsProcessingUtils.mapLayerFromString(value, context) if isinstance(value, str) else value
        return analytes_by_column(layer) if hasattr(layer, "uniqueValues") else {}

    def _picked(self) -> list[str]:
        return [name.strip() for name in self.widget.text().split(";") if name.strip()]

    def _toggle(self, name: str) -> None:
        picked = self._picked()
        self.widget.setText("; ".join([n for n in picked if n != name] if name in picked else [*picked, name]))
