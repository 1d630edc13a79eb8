#!/usr/bin/env bash
# Usage: unpack-wheel.sh PLATFORM FOLDER
# Has pip install dist/'s wheel for PLATFORM, such as win_amd64, into FOLDER, with that platform's GDAL and OpenBLAS.
set -euo pipefail
cd "$(dirname "$0")/.."

platforms=(--platform "$1")
# Unlike a real system, pip's option does not take a newer glibc to cover the older. It prefers the first.
if [[ $1 == manylinux_2_17_* ]]; then platforms=(--platform "${1/_17_/_28_}" "${platforms[@]}"); fi
if [[ ! -x build/venv/bin/pip ]]; then "${PYTHON:-python3}" -m venv build/venv; fi
rm -rf "$2"
build/venv/bin/pip install --quiet --no-compile --only-binary :all: "${platforms[@]}" --target "$2" dist/geokrige_gis-*"$1".whl
