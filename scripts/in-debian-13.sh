#!/usr/bin/env bash
# Usage: in-debian-13.sh COMMAND...
# Runs the command in a Debian 13 that sees this checkout at the same path. That release has GDAL 3.10, QGIS 3.40 and
# Wine 10. It is made on first use, in build/debian-13 or DEBIAN_13, and kept. Needs root, on Debian.
set -euo pipefail
cd "$(dirname "$0")/.."

base=${DEBIAN_13:-build/debian-13}
if [[ $(id -u) != 0 ]]; then
    echo "This needs root, for debootstrap and chroot." >&2
    exit 1
fi
scripts/need.sh chroot
scripts/debian-base.sh "$base" trixie

enter() {
    local base=$1
    shift
    mkdir -p "$base$PWD"
    mount --bind "$PWD" "$base$PWD"
    for folder in /dev /proc /sys; do mount --rbind $folder "$base$folder"; done
    exec chroot "$base" env -i -C "$PWD" HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin "$@"
}
# In a mount namespace of its own, nothing stays mounted, however the command ends.
exec unshare --mount bash -ec "$(declare -f enter)"'; enter "$@"' - "$base" "$@"
