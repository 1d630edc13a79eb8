"""One command as a Processing algorithm."""
from __future__ import annotations

import re
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback, QgsVectorLayer
from qgis.PyQt.QtGui import QIcon

from . import earlier, form, installation, layers, program, results
from .arguments import Arguments
from .compat import QgsProcessingException
from .description import Command


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, name: str, command: Command) -> None:
        super().__init__()
        self._name = name
        # Progress is the plugin's own business.
        self.command = replace(command, options=[o for o in command.options if o.name != "progress"])

    def createInstance(self) -> Algorithm:
        return Algorithm(self._name, self.command)

    def name(self) -> str:
        return self._name

    def displayName(self) -> str:
        return self.command.label

    def shortDescription(self) -> str:
        return self.command.summary

    def tags(self) -> list[str]:
        return ["kriging", "interpolation", "geostatistics", "contamination", self.command.name]

    def icon(self) -> QIcon:
        return QIcon(str(Path(__file__).with_name("icon.svg")))

    def shortHelpString(self) -> str:
        paragraphs = [escape(" ".join(p.split())) for p in self.command.help.split("\n\n")]
        paragraphs += [f"<b>{escape(o.label)}</b>: {escape(form.worded(o.help, self.command))}"
                       for o in self.command.options if not o.advanced]
        if any(o.advanced for o in self.command.options):
            paragraphs.append("The advanced parameters can be left alone. Hold the pointer over one for its help.")
        return "".join(f"<p>{p}</p>" for p in paragraphs)

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        for option in self.command.options:
            for parameter in form.parameters(option, self.command):
                self.addParameter(parameter)
        for output in results.declare(self.command):
            self.addOutput(output)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> Any:
        # QGIS would refuse a table that only the program can read.
        stand_ins = {o.id: QgsVectorLayer("None", "", "memory") for o in self.command.options
                     if o.kind in form.LAYER_TYPES and layers.table_file(parameters.get(o.id))}
        return super().checkParameterValues({**parameters, **stand_ins}, context)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        feedback = feedback or QgsProcessingFeedback()
        executable = installation.find()
        arguments = Arguments(self, parameters, context, feedback)
        words = arguments.build(self.command)
        program.shake_hands(executable, words, feedback)
        try:
            with earlier.replacing(Path(arguments.folder), "--overwrite" in words, context, feedback):
                program.run(executable, words, feedback)
        except program.Failure as failure:
            raise QgsProcessingException(f"{failure}{self._labels_in(str(failure))}") from None
        return results.collect(self.command, Path(arguments.folder), context)

    def _labels_in(self, message: str) -> str:
        """Tells which parameters a message's options are."""
        named = set(re.findall(r"--([a-z-]+)", message))
        hints = [f'--{o.name} is "{o.label}"' + (" (advanced)" if o.advanced else "")
                 for o in self.command.options if o.name in named]
        return f"\nIn this form, {', '.join(hints)}." if hints else ""


def short_form(predict: Command) -> Algorithm:
    """Returns predict with only what a parcel decision needs."""
    changes: dict[str, dict[str, Any]] = {
        "samples": {},
        "value": {"repeats": False},
        "locations": {},
        "parcels": {"required": True, "help": "The polygons to decide on. Each is judged by its average."},
        "threshold": {"required": True, "repeats": False, "per_analyte": "",
                      "help": "The concentration that a parcel's average must not exceed, in the samples' unit."},
        "covariate": {"kind": "raster", "help": "Rasters of anything that helps to explain the contamination, "
                      "such as the distance to its source. With one, you also get maps on its cells."},
        "out": {},
        "overwrite": {},
    }
    options = {o.name: o for o in predict.options}
    return Algorithm("contamination", replace(
        predict,
        label="Map contamination on parcels",
        summary="Tell which parcels are clean, uncertain or over a limit",
        help="Classes each parcel as clean, uncertain or over the limit, with 95% confidence, from the samples in and "
             "around it. Uncertain parcels need more samples. The statistics are chosen for you, and the report "
             "says how.",
        options=[replace(options[name], **change) for name, change in changes.items()],
    ))
