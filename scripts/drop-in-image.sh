#!/usr/bin/env bash
# Usage: drop-in-image.sh EXPECTED DAEMON HEALTH_CHECK
# The part of test-image.sh that runs inside the image, as its user and in its working folder.
set -euo pipefail

expected=$1 daemon=$2 health=$3
example=/usr/share/geokrige-gis/examples/meuse

fail() {
    echo "In the image: $1" >&2
    exit 1
}

within_a_minute() {
    local end=$((SECONDS + 60))
    while ((SECONDS < end)); do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 0.2
    done
    fail "a minute has passed, and this still fails: $*"
}

if [[ $(id -u) == 0 ]]; then fail "the user is root"; fi
if command -v cc; then fail "the compiler was left in"; fi
geokrige-gis doctor

cat >job.toml <<END
version = 1
value = "zinc"
covariate = ["$example/sqrtdist.tif"]
parcels = "$example/parcels.shp"
threshold = [500]
END
if $health; then fail "the health check passes without a daemon"; fi
$daemon &
pid=$!
trap 'kill $pid 2>/dev/null || true' EXIT
# shellcheck disable=SC2086 # a command and its arguments
within_a_minute $health

within_a_minute test -d inbox
cp "$example"/samples.{shp,shx,dbf,prj} inbox/
within_a_minute compgen -G 'done/*'
for file in prediction.tif variance.tif exceedance_500.tif parcels.csv; do
    cmp "$expected/$file" "results/samples/$file"
done
$health

kill -TERM $pid
wait $pid || fail "the daemon ends with status $? on SIGTERM"
if $health; then fail "the health check passes after the daemon has stopped"; fi
