#!/usr/bin/env bash
# Usage: test-image.sh DEMO
# Builds docker/Dockerfile without a container engine or a registry, has the image's own command map a
# drop, and compares the result with DEMO, the results of make demo. Only the base, in build/, is kept.
set -euo pipefail
cd "$(dirname "$0")/.."

demo=$1
go=${GO:-go}
base=${IMAGE_BASE:-build/image-base}
if [[ $(id -u) != 0 ]]; then
    echo "This test needs root, for debootstrap and chroot." >&2
    exit 1
fi
scripts/debian-base.sh "$base"

work=$(mktemp -d "${TMPDIR:-/var/tmp}/geokrige-image.XXXXXX")
trap 'rm -rf --one-file-system "$work"' EXIT
chmod 755 "$work" # the image's user must be able to reach its root
export BUILDAH_ISOLATION=chroot STORAGE_DRIVER=vfs TMPDIR=$work
# In a mount namespace of its own, buildah leaves nothing mounted, however it ends.
buildah=(unshare --mount buildah --root "$work/storage" --runroot "$work/run")

# One base serves both stages. The build stage borrows this machine's Go and its caches.
$go mod download
goroot=$($go env GOROOT) modules=$($go env GOMODCACHE) cache=$($go env GOCACHE)
container=$("${buildah[@]}" from scratch)
"${buildah[@]}" add --quiet "$container" "$base" /
"${buildah[@]}" config --env "PATH=$goroot/bin:/usr/sbin:/usr/bin:/sbin:/bin" \
    --env GOPROXY=off --env "GOMODCACHE=$modules" --env "GOCACHE=$cache" "$container"
"${buildah[@]}" commit --quiet --rm "$container" localhost/base
# Only the docker format keeps a health check.
"${buildah[@]}" build --format docker --pull-never --layers=false --tag localhost/geokrige-gis --file docker/Dockerfile \
    --build-arg BUILD_IMAGE=localhost/base --build-arg RUNTIME_IMAGE=localhost/base \
    --volume "$goroot:$goroot:ro" --volume "$modules:$modules:ro" --volume "$cache:$cache" .

setting() { "${buildah[@]}" inspect --type image --format "{{range .Docker.Config.$1}}{{.}} {{end}}" localhost/geokrige-gis; }
daemon=$(setting Entrypoint)$(setting Cmd)
health=$(setting Healthcheck.Test)
container=$("${buildah[@]}" from --pull-never localhost/geokrige-gis)
cp -r "$demo" "$work/expected"
cp scripts/drop-in-image.sh "$work/expected/"
chmod -R a+rX "$work/expected"

# chroot shares the machine's network, so the daemon gets a loopback of its own.
unshare --net bash -c 'ip link set lo up && exec "$@"' - "${buildah[@]}" run --volume "$work/expected:/mnt:ro" \
    "$container" -- bash /mnt/drop-in-image.sh /mnt "$daemon" "${health#CMD }"
echo "The image maps a drop as make demo does, and its health check follows the daemon."
