#!/usr/bin/env bash
# Usage: test-zip.sh DEMO ZIP
# Installs the plugin into a new QGIS profile as "Install from ZIP" does, and has it map the example with nothing on PATH.
set -euo pipefail
cd "$(dirname "$0")/.."

python=${PYTHON:-/usr/bin/python3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
home="$work/Zoë Example"
site=$home/relevé plugins=$home/profiles/default/python/plugins
mkdir -p "$plugins" "$work/empty"
cp -r examples/meuse "$site"
# QGIS unpacks with this module too, which drops the permission to execute.
"$python" -m zipfile --extract "$2" "$plugins"

# Debian's qgis_process is a wrapper, which needs PATH.
qgis=$(command -v qgis_process.bin || command -v qgis_process)
qgis() {
    env -i -C "$work/empty" PATH="$work/empty" LANG=C.UTF-8 HOME="$home" XDG_RUNTIME_DIR="$work" QT_QPA_PLATFORM=offscreen \
        QGIS_CUSTOM_CONFIG_PATH="$home" "$qgis" "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && return 1; }
}
qgis plugins enable geokrige
qgis run geokrige:predict -- SAMPLES="$site/samples.shp" VALUE=zinc COVARIATE="$site/sqrtdist.tif" \
    PARCELS="$site/parcels.shp" THRESHOLD=500 OUT="$site/résultat 1"
if ! grep -qF "$plugins/geokrige/bin/geokrige-gis" "$work/log"; then
    echo "The plugin did not run its own program: $(cat "$work/log")" >&2
    exit 1
fi
qgis --version
grep -E '^(QGIS [0-9]|GDAL)' "$work/log"
"$python" scripts/compare.py "$1" "$site/résultat 1"
