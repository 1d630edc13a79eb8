#!/usr/bin/env bash
# Runs the pinned golangci-lint on every Go module, building it into bin/ if it is not at hand.
# With --install it only does that.
set -euo pipefail
cd "$(dirname "$0")/.."

version=2.15.0
go=${GO:-go}

find_linter() {
    for linter in golangci-lint "$($go env GOPATH)/bin/golangci-lint" "$PWD/bin/golangci-lint"; do
        if [[ $("$linter" version --short 2>/dev/null) == "$version" ]]; then return; fi
    done
    return 1
}

if ! find_linter; then
    echo "Installing golangci-lint $version into bin/" >&2
    CGO_ENABLED=0 GOBIN=$PWD/bin $go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$version"
    linter=$PWD/bin/golangci-lint
fi
if [[ ${1:-} == --install ]]; then exit 0; fi
scripts/each-module.sh "$linter" run --allow-parallel-runners --config "$PWD/.golangci.yml" ./...
