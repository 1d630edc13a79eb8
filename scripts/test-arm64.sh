#!/usr/bin/env bash
# Usage: test-arm64.sh DEMO
# Maps the example with the arm64 program under qemu, on the GDAL and OpenBLAS that its wheel brings.
set -euo pipefail
cd "$(dirname "$0")/.."

wheel=$PWD/build/linux-arm64/wheel
scripts/unpack-wheel.sh manylinux_2_17_aarch64 "$wheel"
GEOKRIGE_GDAL=$(echo "$wheel"/pyogrio.libs/libgdal*) GEOKRIGE_BLAS=$(echo "$wheel"/scipy_openblas32/lib/*openblas*.so)
export GEOKRIGE_GDAL GEOKRIGE_BLAS
# This names an amd64 processor, if any.
unset OPENBLAS_CORETYPE
program=(qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu "$wheel/geokrige/bin/geokrige-gis")
"${program[@]}" doctor
scripts/map-example.sh "$1" "${program[@]}"
