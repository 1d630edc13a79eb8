#!/usr/bin/env bash
# Usage: debian-base.sh FOLDER [RELEASE]
# Makes a minimal root file system of RELEASE, by default this machine's own, in FOLDER, from the mirror
# that apt uses. A FOLDER that is already there is kept. Needs root.
set -euo pipefail

base=$1
if [[ -d $base ]]; then exit 0; fi

suite=$(. /etc/os-release && echo "${VERSION_CODENAME:-}")
# shellcheck disable=SC2016 # the $(...) are apt's
mirror=$(apt-get indextargets --format '$(REPO_URI)' "Release: $suite" "Component: main" \
    "Origin: $(. /etc/os-release && echo "${NAME%% *}")" | sed -n 1p)
if [[ -z $mirror ]]; then
    echo "apt knows no mirror for \"$suite\": run apt-get update first." >&2
    exit 1
fi
proxy=""
eval "$(apt-config shell proxy Acquire::http::Proxy)"
if [[ $proxy == *://* ]]; then export http_proxy=$proxy; fi

suite=${2:-$suite}
partial=$base.partial
trap 'rm -rf --one-file-system "$partial"' EXIT
mkdir -p "$(dirname "$base")"
echo "Making a base of $suite in $base" >&2
# In a mount namespace of its own, an interrupted debootstrap leaves no /proc mounted.
unshare --mount debootstrap --variant=minbase "$suite" "$partial" "$mirror"

# The image is thrown away, so dpkg need not wait for the disk. apt reaches the mirror as it does here.
echo force-unsafe-io >"$partial/etc/dpkg/dpkg.cfg.d/unsafe-io"
apt-config dump | grep -E '^Acquire::(Check-|https?::Proxy|Languages )' >"$partial/etc/apt/apt.conf.d/99host" || true
rm -f "$partial"/var/cache/apt/archives/*.deb
mv "$partial" "$base"
