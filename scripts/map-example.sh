#!/usr/bin/env bash
# Usage: map-example.sh DEMO COMMAND...
# Has COMMAND, a way to start the program, run the demo's job outside the checkout, with spaces and accents in
# every path. Compares the result with DEMO, the results of make demo.
set -euo pipefail

demo=$(realpath "$1") checkout=$(realpath "$(dirname "$0")/..")
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

site="relevé de Łódź"
cp -r "$checkout/examples/meuse" "$site"
if ! "$@" predict "$site/samples.shp" --value zinc --covariate "$site/sqrtdist.tif" --parcels "$site/parcels.shp" \
    --threshold 500 --out "$site/résultat 1" >log 2>&1; then
    cat log >&2
    exit 1
fi
"${PYTHON:-/usr/bin/python3}" "$checkout/scripts/compare.py" "$demo" "$site/résultat 1"
