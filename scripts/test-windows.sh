#!/usr/bin/env bash
# Usage: test-windows.sh DEMO FOLDER RUN PACKAGE...
# Runs the Windows program under Wine, on the Windows GDAL and OpenBLAS that its wheel brings. FOLDER holds that wheel,
# unpacked, and the compiled tests. Every temporary path has spaces and accents. RUN, unless empty, chooses the tests.
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$(realpath "$2")
chosen='CRS|Layers|Tables|Workbook|Laboratory|Covariates|RasterWith|AwkwardParcels|ParcelDecisions|Mask$|COG|Contours|Input'
chosen+='|NextSamplesForParcels|VerdictOfSeveral|ResultIsWhole|WrittenJob|ReportIndex|Overwrite|Cancel|Watch|VersionOneStill'
work=$(mktemp -d)
temporary="$work/Zoë Łódź"
mkdir "$temporary" "$work/tools"
export WINEPREFIX=${XDG_CACHE_HOME:-$HOME/.cache}/geokrige-gis-wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml='
export XDG_RUNTIME_DIR=$work
trap 'wineserver --kill || true; rm -rf "$work"' EXIT

windows() { echo "Z:${1//\//\\}"; }
GEOKRIGE_GDAL=$(windows "$folder/wheel/pyogrio.libs") GEOKRIGE_BLAS=$(windows "$folder/wheel/scipy_openblas32/lib")
WINEPATH=$(windows "$work/tools")
export GEOKRIGE_GDAL GEOKRIGE_BLAS WINEPATH
for tool in ogr2ogr ogrinfo gdal_create gdal_translate gdalwarp gdalinfo gdalsrsinfo; do
    ln -s "$folder/tests/winebridge.exe" "$work/tools/$tool.exe"
done
mkdir -p "$WINEPREFIX"
wineserver --persistent
# The first command boots Wine. A wineboot of our own would start a second service manager, which hangs.
for name in TMP TEMP; do
    wine reg add 'HKCU\Environment' /f /v $name /d "$(windows "$temporary")" >"$work/log" 2>&1 || { cat "$work/log" >&2 && exit 1; }
done

program=$folder/wheel/geokrige/bin/geokrige-gis.exe
status=0
run() {
    echo "== $1"
    (cd "$1" && wine "$folder/tests/${1##*/}.test.exe" -test.v "${@:2}" 2>&1 | cat >"$work/log") && failed=0 || failed=1
    if ((failed)); then grep -av '^=== \|^ *--- PASS' "$work/log"; else grep -a -- '--- SKIP' "$work/log" || true; fi
    echo "$(grep -ac '^--- PASS' "$work/log") passed, $(grep -ac '^--- FAIL' "$work/log") failed, $(grep -ac '^--- SKIP' "$work/log") skipped"
    status=$((status | failed))
}
wine "$program" doctor | cat
scripts/map-example.sh "$1" wine "$program"
for package in "${@:4}"; do run "$package" -test.run "$3"; done
run cmd/geokrige-gis -program "$(windows "$program")" -test.run "${3:-$chosen}"
exit $status
