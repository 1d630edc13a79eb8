"""Usage: compare.py EXPECTED FOUND. Fails unless two result folders hold the same maps and parcels, to 1e-6."""
from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
from osgeo import gdal

TOLERANCE = 1e-6


def difference(what: str, expected: object, found: object) -> float:
    """The largest difference: relative above 1, absolute below. Gaps must be in the same places."""
    want, got = np.array(expected, dtype=float), np.array(found, dtype=float)
    if want.shape != got.shape or (np.isnan(want) != np.isnan(got)).any():
        sys.exit(f"{what}: the sizes or the gaps differ")
    worst = float(np.max((abs(got - want) / np.maximum(1, abs(want)))[~np.isnan(want)], initial=0))
    if not worst <= TOLERANCE:
        sys.exit(f"{what} differs by {worst:.2g}")
    return worst


def rasters(expected: Path, found: Path) -> float:
    want, got = gdal.Open(str(expected)), gdal.Open(str(found))
    if want.GetGeoTransform() != got.GetGeoTransform() or not want.GetSpatialRef().IsSame(got.GetSpatialRef()):
        sys.exit(f"{found} lies elsewhere than {expected}")
    return difference(str(found), want.ReadAsArray(), got.ReadAsArray())


def layers(expected: Path, found: Path) -> float:
    files = [gdal.OpenEx(str(path), gdal.OF_VECTOR) for path in (expected, found)]
    want, got = ([{**f.items(), "outline": f.GetGeometryRef().ExportToWkt()} for f in file.GetLayer()]
                 for file in files)
    if len(want) != len(got) or list(want[0]) != list(got[0]):
        sys.exit(f"{found} has other rows or fields than {expected}")
    worst = 0.0
    for field in want[0]:
        columns = [row[field] for row in want], [row[field] for row in got]
        if any(isinstance(value, float) for value in columns[0]):
            worst = max(worst, difference(f"{field} of {found}", *columns))
        elif columns[0] != columns[1]:
            sys.exit(f"{field} of {found} differs")
    return worst


def main(expected: Path, found: Path) -> None:
    gdal.UseExceptions()
    worst = max(layers(expected / "parcels.gpkg", found / "parcels.gpkg"),
                max(rasters(path, found / path.name) for path in expected.glob("*.tif")))
    print(f"The maps and parcels are those of {expected}: the largest difference is {worst:.2g}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
