#!/usr/bin/env bash
# Usage: each-module.sh COMMAND...
# Runs the command in every Go module of the repository, since ./... stops at a nested go.mod.
set -euo pipefail
cd "$(dirname "$0")/.."

status=0
while IFS= read -r module; do
    if ! (cd "$(dirname "$module")" && "$@" </dev/null); then
        echo "failed in $(dirname "$module"): $*" >&2
        status=1
    fi
done < <(find . \( -name '.?*' -o -name testdata -o -path ./out \) -prune -o -name go.mod -print | sort)
exit $status
