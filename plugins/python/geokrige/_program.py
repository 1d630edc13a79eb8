"""Where the program is, and the libraries that pip installed for it."""
from __future__ import annotations

import os
import sys
from importlib import metadata
from pathlib import Path

PATH = str(Path(__file__).with_name("bin") / ("geokrige-gis.exe" if sys.platform == "win32" else "geokrige-gis"))


def _files(distribution: str, *patterns: str) -> list[str]:
    """Asks pip's record, so that nothing is imported."""
    try:
        files = metadata.files(distribution) or []
    except metadata.PackageNotFoundError:
        return []
    return [str(file.locate()) for file in files if any(file.match(pattern) for pattern in patterns)]


def environment() -> dict[str, str]:
    """This process's variables, with the wheels' GDAL and OpenBLAS where the user has named no others."""
    variables = dict(os.environ)
    gdal = _files("pyogrio", "libgdal*.so*", "libgdal*.dylib", "gdal*.dll")
    if gdal and not variables.get("GEOKRIGE_GDAL"):
        variables["GEOKRIGE_GDAL"] = gdal[0]
        # Another program may have set these for its own GDAL. PROJ's folders can hold grids, so they stay, behind ours.
        variables.pop("GDAL_DATA", None)
        folders = [os.path.dirname(path) for path in _files("pyogrio", "proj.db")]
        folders.append(variables.get("PROJ_DATA") or variables.get("PROJ_LIB") or "")
        variables["PROJ_DATA"] = os.pathsep.join(filter(None, folders))
    blas = _files("scipy-openblas32", "*scipy_openblas*.so", "*scipy_openblas*.dylib", "*scipy_openblas*.dll")
    if blas and not variables.get("GEOKRIGE_BLAS"):
        variables["GEOKRIGE_BLAS"] = blas[0]
    return variables
