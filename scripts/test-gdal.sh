#!/usr/bin/env bash
# Usage: test-gdal.sh DEMO FOLDER
# Tests FOLDER's program on the GDAL that it finds here. FOLDER/tests has the compiled tests: gisio's call every
# function and driver, and those of the command line that read or write a kind of file run the program itself.
set -euo pipefail
cd "$(dirname "$0")/.."

tests=$(realpath "$2/tests") program=$(realpath "$2/geokrige-gis")
chosen='CRS|Layers|Tables|Workbook|Laboratory|Covariates|RasterWith|AwkwardParcels|ParcelDecisions|Mask$|Mercator|COG|Contours'
chosen+='|NextSamplesForParcels|VerdictOfSeveral|ResultIsWhole|Overwrite$|BadInput|VersionOneStillMerge'
"$program" doctor
scripts/map-example.sh "$1" "$program"
status=0
(cd gisio && "$tests/gisio.test") || status=1
(cd gisio/internal/gdal && "$tests/gdal.test") || status=1
(cd internal/drift && "$tests/drift.test") || status=1
(cd cmd/geokrige-gis && "$tests/geokrige-gis.test" -program "$program" -test.run "$chosen") || status=1
exit $status
