"""Finds the program, and the GDAL that it is to use."""
from __future__ import annotations

import ctypes
import os
import sys
from pathlib import Path

from qgis.core import QgsProjUtils, QgsSettings

from .compat import QgsProcessingException

NAME = "geokrige-gis"
# The name of the Processing setting, and of the environment variable.
SETTING = "GEOKRIGE_GIS"
FILE_NAME = NAME + ".exe" if sys.platform == "win32" else NAME
BUNDLED = Path(__file__).absolute().with_name("bin") / FILE_NAME

LIBRARY_VARIABLE = "GEOKRIGE_GDAL"
OLDEST_GDAL = 3060000
# These belong to QGIS's own GDAL and PROJ. They break another, and would make results depend on QGIS's settings.
QGIS_VARIABLES = ("GDAL_", "OGR_", "PROJ_", "GEOTIFF_CSV", "DYLD_")


def find() -> str:
    places = {
        "the setting": QgsSettings().value("Processing/Configuration/" + SETTING, "") or "",
        "the variable " + SETTING: os.environ.get(SETTING, ""),
    }
    # Unlike shutil.which on Windows, this never looks in the current folder.
    on_path = [folder for folder in os.get_exec_path() if os.path.isabs(folder)]
    for place in filter(None, places.values()):
        named = [os.path.join(folder, place) for folder in on_path if not os.path.dirname(place)]
        found = _first_program([os.path.join(place, NAME), place, *named])
        if found:
            return found
    if BUNDLED.is_file():
        _make_runnable(BUNDLED)
        return str(BUNDLED)
    found = _first_program([os.path.join(folder, NAME) for folder in on_path])
    if found:
        return found
    looked = ", ".join(f"{name} ({place or 'not set'})" for name, place in places.items())
    raise QgsProcessingException(
        f"The program {NAME} was not found. Looked in {looked}, the plugin's folder ({BUNDLED}), "
        f"and PATH ({os.environ.get('PATH', '')}). Install the plugin's zip for this system, which has the program "
        f"inside, or give the program's path under Settings > Options > Processing > Providers > {NAME}.")


def _first_program(paths: list[str]) -> str:
    for path in paths:
        if sys.platform == "win32" and not path.lower().endswith(".exe"):
            path += ".exe"
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return os.path.abspath(path)
    return ""


def _make_runnable(path: Path) -> None:
    """QGIS's unzip drops the executable bit, and macOS's passes on the download's quarantine."""
    if sys.platform == "darwin":
        ctypes.CDLL(None).removexattr(os.fsencode(path), b"com.apple.quarantine", 0)  # fails where there is none
    if not os.access(path, os.X_OK):
        try:
            path.chmod(path.stat().st_mode | 0o111)
        except OSError as error:
            raise QgsProcessingException(
                f"{path} cannot be made executable ({error.strerror}): have its owner run chmod +x on it.") from None


def environment() -> dict[str, str]:
    """Returns the program's environment: it gets QGIS's GDAL with its data, or neither."""
    variables = {key: value for key, value in os.environ.items() if not key.upper().startswith(QGIS_VARIABLES)}
    if not variables.get(LIBRARY_VARIABLE):
        variables.update(_qgis_gdal())
    return variables


def _qgis_gdal() -> dict[str, str]:
    try:
        from osgeo import _gdal, gdal
        library = _library_behind(_gdal.__file__)
    except (ImportError, OSError, AttributeError):
        return {}
    if not os.path.isfile(library) or int(gdal.VersionInfo("VERSION_NUM")) < OLDEST_GDAL:
        return {}
    variables = {key: value for key, value in os.environ.items() if key.startswith("DYLD_")}
    variables[LIBRARY_VARIABLE] = os.path.abspath(library)
    # These include the profile's folder, with the grids that the user has installed.
    folders = [os.path.abspath(path) for path in QgsProjUtils.searchPaths() if os.path.isdir(path)]
    if any(os.path.isfile(os.path.join(folder, "proj.db")) for folder in folders):
        variables["PROJ_DATA"] = variables["PROJ_LIB"] = os.pathsep.join(folders)
    header = gdal.FindFile("gdal", "header.dxf")
    if header and os.path.isabs(header):
        variables["GDAL_DATA"] = os.path.dirname(header)
    return variables


if sys.platform == "win32":
    def _library_behind(extension: str) -> str:
        """Returns the file of the GDAL that is loaded, whose name has its version: gdal313.dll."""
        from osgeo import gdal
        kernel = ctypes.WinDLL("kernel32")
        kernel.GetModuleHandleW.restype = ctypes.c_void_p
        major, minor = divmod(int(gdal.VersionInfo("VERSION_NUM")) // 10000, 100)
        for name in (f"gdal{major}{minor:02}.dll", "gdal.dll"):
            handle, path = kernel.GetModuleHandleW(name), ctypes.create_unicode_buffer(32768)
            if handle and kernel.GetModuleFileNameW(ctypes.c_void_p(handle), path, len(path)):
                return path.value
        return ""
else:
    def _library_behind(extension: str) -> str:
        """Returns the file of the GDAL that a Python extension is linked to."""
        function = ctypes.cast(ctypes.CDLL(extension).GDALVersionInfo, ctypes.c_void_p)
        info = (ctypes.c_char_p * 4)()  # Dl_info, which starts with the file's name
        return os.fsdecode(info[0] or b"") if ctypes.CDLL(None).dladdr(function, info) else ""
