#!/usr/bin/env bash
# Checks the QGIS plugin's types against QGIS's stubs, as on Linux, Windows and macOS. The stubs are on PyPI only, so
# they go into an environment in build/. Later releases of mypy cannot check for Python 3.8.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(mypy==1.14.1 qgis-stubs==0.5.0)
environment=$PWD/build/qgis-stubs
if [[ $(cat "$environment/installed" 2>/dev/null) != "${packages[*]}" ]]; then
    scripts/need.sh wheel
    "${PYTHON:-python3}" -m venv --clear "$environment"
    "$environment/bin/pip" install --quiet --disable-pip-version-check "${packages[@]}"
    echo "${packages[*]}" >"$environment/installed"
fi
cd plugins/qgis
for platform in linux win32 darwin; do
    "$environment/bin/mypy" --platform $platform --cache-dir "$environment/cache/$platform" geokrige
done
