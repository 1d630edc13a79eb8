"""Runs the geokrige-gis program."""
from __future__ import annotations

import json
import os
import shlex
import subprocess
import sys
import tempfile
import threading
from queue import Empty, Queue
from typing import IO, Any

from . import description, installation
from .compat import QgsProcessingException
from .installation import NAME

PATIENCE_SECONDS = 5


class Failure(Exception):
    """The program ended with an error; the text is its own."""


def _start(executable: str, words: list[str], stdout: Any, **variables: str) -> subprocess.Popen[str]:
    environment = {**installation.environment(), **variables}
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW
    try:
        return subprocess.Popen([executable, *words], stdin=subprocess.PIPE, stdout=stdout, stderr=subprocess.PIPE,
                                env=environment, encoding="utf-8", errors="replace", creationflags=flags)
    except OSError as error:
        raise QgsProcessingException(f"{executable} cannot be started ({error}): check that it is the one for this "
                                     "system and processor.") from None


def shake_hands(executable: str, words: list[str], feedback: Any) -> None:
    """Makes sure that the program knows the command and the options about to be used."""
    with _start(executable, ["describe", "--json"], subprocess.PIPE) as process:
        try:
            text, complaint = process.communicate(timeout=4 * PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
            text, complaint = "", "it does not answer"
    try:
        theirs = description.parse(text)
    except (ValueError, KeyError, TypeError):
        raise QgsProcessingException(f"{executable} is not a working {NAME} of a version that this plugin knows: "
                                     f"{complaint.strip() or 'it cannot describe itself'}") from None
    ours = description.PACKAGED
    versions = f"This plugin is version {ours.program_version}, and {executable} is version {theirs.program_version}"
    if theirs.version != ours.version or words[0] not in theirs.commands:
        raise QgsProcessingException(f"{versions}, which cannot run {words[0]} for it. Update the older one.")
    known = {"--" + o.name for o in theirs.commands[words[0]].options}
    unknown = sorted({w.split("=")[0] for w in words if w.startswith("--")} - known)
    if unknown:
        raise QgsProcessingException(f"{versions}, which lacks {', '.join(unknown)}. Update the program.")
    if theirs.program_version != ours.program_version:
        feedback.pushInfo(versions + ".")


def run(executable: str, words: list[str], feedback: Any) -> None:
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    feedback.pushCommandInfo(join([executable, *words]))
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as summary:
        # Windows has no signal to ask with. This also ends a run whose QGIS has crashed.
        process = _start(executable, words, summary, GEOKRIGE_STOP_ON_EOF="1")
        try:
            errors = _relay(process, feedback)
        finally:
            _stop(process)
        summary.seek(0)
        for line in summary:
            feedback.pushConsoleInfo(line.rstrip())
    if process.returncode != 0 and feedback.isCanceled():
        raise QgsProcessingException("Cancelled. The output folder is as it was.")
    if process.returncode != 0:
        raise Failure("\n".join(errors) or f"{NAME} ended with status {process.returncode}, and no message.")


def _pump(stream: IO[str], lines: Queue[str | None]) -> None:
    with stream:
        for line in stream:
            lines.put(line)
    lines.put(None)


def _relay(process: subprocess.Popen[str], feedback: Any) -> list[str]:
    """Passes events on until the program ends or the user cancels, and returns its errors."""
    lines: Queue[str | None] = Queue()
    threading.Thread(target=_pump, args=(process.stderr, lines), daemon=True).start()
    errors: list[str] = []
    stage = ""
    while not feedback.isCanceled():
        try:
            line = lines.get(timeout=0.1)
        except Empty:
            continue
        if line is None:
            process.wait()
            break
        event = _event(line)
        if event["event"] == "progress":
            feedback.setProgress(event.get("percent", 0))
            if stage != event.get("stage", ""):
                stage = event.get("stage", "")
                feedback.setProgressText(stage.capitalize())
        elif event["event"] == "warning":
            feedback.pushWarning(event["message"])
        elif event["event"] == "note":
            feedback.pushInfo("Note: " + event["message"])
        elif event["event"] == "error":
            errors.append(event["message"])
    return errors


def _event(line: str) -> dict[str, Any]:
    """A line that is no event, as from a crash, counts as an error message."""
    try:
        event = json.loads(line)
    except ValueError:
        event = None
    return event if isinstance(event, dict) and "event" in event else {"event": "error", "message": line.rstrip()}


def _stop(process: subprocess.Popen[str]) -> None:
    """Asks by closing the program's input, and insists only if that has no effect, as on its first release."""
    if process.stdin:
        process.stdin.close()
    for insist in (process.terminate, process.kill):
        try:
            process.wait(PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            insist()
    process.wait()
