#!/usr/bin/env bash
# Usage: apidiff.sh [--install | --baseline SOURCE]
# Fails if the exported Go API has changed incompatibly since the baseline in api/, by the pinned apidiff,
# which it builds into bin/ if it is not at hand. With --install it only does that. With --baseline it
# remakes api/ from a release's source folder.
set -euo pipefail
cd "$(dirname "$0")/.."

version=v0.0.0-20261211212107-2c960c75c82f
module=github.com/geokrige/geokrige-gis
public=(engine gisio grid)
baseline=$PWD/api
go=${GO:-go}

find_apidiff() {
    for apidiff in "$(command -v apidiff)" "$($go env GOPATH)/bin/apidiff" "$PWD/bin/apidiff"; do
        # It has no flag that tells its version.
        if [[ $($go version -m "$apidiff" 2>/dev/null) == *golang.org/x/exp$'\t'$version* ]]; then return; fi
    done
    return 1
}

if ! find_apidiff; then
    echo "Installing apidiff $version into bin/" >&2
    CGO_ENABLED=0 GOBIN=$PWD/bin $go install "golang.org/x/exp/cmd/apidiff@$version"
    apidiff=$PWD/bin/apidiff
fi
# apidiff runs the go that is on PATH.
PATH=$($go env GOROOT)/bin:$PATH

case ${1:-} in
--install) exit 0 ;;
--baseline)
    cd "${2:?give the folder of the source of a release}"
    export CGO_ENABLED=1 # as the first release needs
    for tree in "${public[@]}"; do
        # Export data names each source file, and must not tell where it lay.
        GOFLAGS="$($go env GOFLAGS) -trimpath" "$apidiff" -m -w "$baseline/$tree.zip" "$module/$tree"
    done
    exit 0
    ;;
esac

status=0
for tree in "${public[@]}"; do
    # apidiff exits with 0 whatever it finds, so anything that it says is a failure.
    if ! report=$("$apidiff" -m -incompatible "$baseline/$tree.zip" "$module/$tree" 2>&1 |
        sed '/^Ignoring internal package /d; /^go: downloading /d') || [[ -n $report ]]; then
        printf '%s does not keep the API of the first release:\n%s\n' "$tree" "$report" >&2
        status=1
    fi
done
exit $status
