#!/usr/bin/env bash
# Usage: tutorial-pictures.sh FOLDER
# Follows the tutorial in a real QGIS with a new profile, and saves its windows and the report as pictures.
set -euo pipefail
pictures=$(realpath "$1")
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
profile=$work/profiles/default
mkdir -p "$profile/QGIS" "$work/works" "$work/tmp"
cp examples/works/*.* "$work/works"
"${PYTHON:-/usr/bin/python3}" -m zipfile --extract dist/geokrige-qgis.zip "$profile/python/plugins"
cat >"$profile/QGIS/QGIS3.ini" <<'END'
[PythonPlugins]
processing=true
geokrige=true
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
END

GEOKRIGE_GIS=$PWD/bin/geokrige-gis SITE=$work/works PICTURES=$pictures XDG_RUNTIME_DIR=$work TMPDIR=$work/tmp \
    timeout 600 xvfb-run -a -s "-screen 0 1400x1600x24" \
    qgis --nologo --noversioncheck --profiles-path "$work" --code scripts/tutorial_in_qgis.py

# Chromium does not start as root with its sandbox on.
sandbox=$([[ $(id -u) != 0 ]] || echo --no-sandbox)
"${GEOKRIGE_TEST_BROWSER:-chromium}" --headless ${sandbox:+"$sandbox"} --disable-gpu --disable-background-networking \
    --disable-component-update --hide-scrollbars --user-data-dir="$work/browser" --window-size=760,1230 \
    --screenshot="$pictures/report.png" "file://$work/works/dig/report.html"
