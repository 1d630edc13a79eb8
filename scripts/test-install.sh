#!/usr/bin/env bash
# Usage: test-install.sh DEMO PACKAGE.deb
# Runs the demo's job outside the checkout, from the unpacked package and from make install in a clone,
# and compares each result with DEMO, the results of make demo. It changes nothing on the system.
set -euo pipefail
cd "$(dirname "$0")/.."

demo=$(realpath "$1") package=$(realpath "$2") checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "test-install: $1" >&2
    exit 1
}

check_job() {
    local example=$1/share/geokrige-gis/examples/meuse
    env -i PATH="$1/bin" geokrige-gis predict "$example/samples.shp" --value zinc --covariate "$example/sqrtdist.tif" \
        --parcels "$example/parcels.shp" --threshold 500 --out result >log 2>&1 || fail "$(cat log)"
    for file in prediction.tif variance.tif exceedance_500.tif parcels.csv; do cmp "$demo/$file" "result/$file"; done
    rm -r result
}

check_help() {
    local page complaints
    for page in "$1"/share/man/man1/geokrige-gis{,-predict,-watch}.1*; do
        complaints=$(gzip -cdf "$page" | groff -man -Tutf8 -ww -z 2>&1) || fail "cannot format $page"
        if [[ -n $complaints ]]; then fail "$page: $complaints"; fi
    done
    bash -c '. "$1" && complete -p geokrige-gis' - "$1/share/bash-completion/completions/geokrige-gis" >/dev/null
    grep -q '^#compdef geokrige-gis' "$1"/share/zsh/*/_geokrige-gis
    grep -q '^complete -c geokrige-gis' "$1/share/fish/vendor_completions.d/geokrige-gis.fish"
}

dpkg-deb --raw-extract "$package" unpacked
(cd unpacked && md5sum --check --quiet DEBIAN/md5sums)
depends=$(dpkg-deb --field "$package" Depends | tr -d '\n')
[[ $depends == *libgdal* ]] || fail "the package does not depend on GDAL"
apt-get satisfy --simulate -qq "$depends" >log 2>&1 || fail "this release cannot meet the package's dependencies: $(cat log)"
check_job "$work/unpacked/usr"
check_help "$work/unpacked/usr"
echo "The unpacked package maps the example as make demo does."

# The origin is a snapshot of the working tree, so that changes not yet committed are tested too.
git init -q --bare origin.git
snapshot=(git -C "$checkout" --git-dir "$work/origin.git" --work-tree . -c user.name=test -c user.email=test@example.invalid)
"${snapshot[@]}" add -A
"${snapshot[@]}" commit -q --no-gpg-sign --no-verify -m Snapshot
git clone -q "file://$work/origin.git" clone
make -s -C clone install DESTDIR="$work/staged" PREFIX="/a prefix"
mv clone moved # in case the program remembers where it was built
check_job "$work/staged/a prefix"
check_help "$work/staged/a prefix"
make -s -C moved uninstall DESTDIR="$work/staged" PREFIX="/a prefix"
left=$(find staged -type f)
if [[ -n $left ]]; then fail "make uninstall left $left"; fi
echo "make install in a clone does too, and make uninstall removes every file."
