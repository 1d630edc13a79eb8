#!/usr/bin/env bash
# Usage: need.sh GROUP...
# Checks that the system has what the groups need. On Debian and Ubuntu it installs what is
# missing, saying so first; elsewhere it names the packages. GEOKRIGE_SKIP_DEPS=1 turns it off.
set -euo pipefail

# A line per requirement; "-" where a system has no package for it.
#        name            check                 apt              dnf            brew      MSYS2
group_build() {
    need "make"          "has make"            make             make           make      make
    need "GDAL 3.6+"     has_gdal              gdal-bin         gdal-libs      gdal      "${mingw}gdal"
    # macOS has Accelerate, and elsewhere the program's own arithmetic stands in for what apt does not bring.
    if has apt-get >/dev/null; then
        need "OpenBLAS"  has_openblas          libopenblas0     -              -         -
    fi
}
# The first release was built with cgo.
group_first_release() {
    need "a C compiler"  has_c_compiler        "gcc libc6-dev"  gcc            gcc       "${mingw}gcc"
    need "pkg-config"    "has pkg-config"      pkg-config       pkgconf        pkgconf   "${mingw}pkgconf"
    need "GDAL's headers" "has_lib gdal 3.6"   libgdal-dev      gdal-devel     gdal      "${mingw}gdal"
    need "OpenBLAS's headers" "has_lib openblas 0" libopenblas-dev openblas-devel openblas "${mingw}openblas"
}
group_test() {
    need "GDAL's tools"  "has ogr2ogr"         gdal-bin         gdal           gdal      "${mingw}gdal"
}
group_browser() {
    need "Chromium"      "has ${GEOKRIGE_TEST_BROWSER:-chromium}" chromium chromium    chromium  -
}
group_python() {
    need "Python"        "has $python"         python3          python3        python    "${mingw}python"
}
group_qgis() {
    need "QGIS"          "has qgis_process"    "qgis qgis-providers" qgis      qgis      -
    need "PyQGIS"        "has_module qgis"     "python3-qgis python3-gdal" python3-qgis - -
    need "ps"            "has ps"              procps           procps-ng      -         -
}
group_cluster() {
    PATH=$PATH:/usr/sbin
    need "slurmctld"     "has slurmctld"       slurmctld        slurm-slurmctld -        -
    need "slurmd"        "has slurmd"          slurmd           slurm-slurmd   -         -
    need "sbatch"        "has sbatch"          slurm-client     slurm          -         -
    need "munge"         "has munged"          munge            munge          -         -
}
group_lint() {
    need "flake8"        "has_module flake8"   flake8           python3-flake8 flake8    "${mingw}python-flake8"
    need "mypy"          "has_module mypy"     mypy             python3-mypy   mypy      "${mingw}mypy"
    need "NumPy"         "has_module numpy"    python3-numpy    python3-numpy  numpy     "${mingw}python-numpy"
}
group_deb() {
    group_python
    need "dpkg-deb"      "has dpkg-deb"        dpkg             dpkg           dpkg      -
    need "strip"         "has strip"           binutils         binutils       -         -
}
group_install_test() {
    need "git"           "has git"             git              git            git       git
    need "groff"         "has groff"           groff-base       groff-base     groff     groff
}
group_image() {
    need "buildah"       "has buildah"         buildah          -              -         -
    need "debootstrap"   "has debootstrap"     debootstrap      -              -         -
    need "ip"            "has ip"              iproute2         -              -         -
}
group_wheel() {
    group_python
    need "venv"          "has_module ensurepip" python3-venv    python3        python    "${mingw}python-pip"
}
group_compare() {
    need "GDAL for Python" "has_module osgeo"  python3-gdal     python3-gdal   gdal      -
    need "NumPy"         "has_module numpy"    python3-numpy    python3-numpy  numpy     "${mingw}python-numpy"
}
group_chroot() {
    need "debootstrap"   "has debootstrap"     debootstrap      -              -         -
}
group_wine() {
    need "Wine"          "has wine"            "wine wine64"    wine           -         -
}
group_arm64() {
    need "qemu"          "has qemu-aarch64"    qemu-user        qemu-user      -         -
    need "arm64's C++ library" "test -e /usr/aarch64-linux-gnu/lib/libstdc++.so.6" libstdc++6-arm64-cross - - -
}
group_bench() {
    group_test
    need_r gstat sp nlme
    need "SAGA"          "has saga_cmd"        saga             saga           -         -
}
group_gstat() {
    need_r gstat
}
group_screen() {
    need "Xvfb"          "has xvfb-run"        "xvfb xauth"     xorg-x11-server-Xvfb -   -
    need "pngquant"      "has pngquant"        pngquant         pngquant       pngquant  -
}
group_maps() {
    need_r sp sf stars
}

has() { command -v "$1"; }
has_c_compiler() { echo '#include <stdlib.h>' | ${CC:-cc} -E -; }
has_lib() { pkg-config --atleast-version="$2" "$1"; }
has_shared() { PATH=$PATH:/sbin ldconfig -p | grep "lib$1\.so"; }
# Outside Linux it may lie in any QGIS, which the program finds, or asks for, by itself.
has_gdal() { [[ -n ${GEOKRIGE_GDAL:-}${CONDA_PREFIX:-} || $(uname -s) != Linux ]] || has_shared gdal; }
has_openblas() { [[ -n ${GEOKRIGE_BLAS:-} ]] || has_shared openblas; }
has_module() { "$python" -c "import importlib.util, sys; sys.exit(not importlib.util.find_spec('$1'))"; }
has_r_package() { Rscript -e "quit(status = !nzchar(system.file(package = '$1')))"; }

need() {
    # shellcheck disable=SC2086 # a check is a function and its arguments
    if $2 >/dev/null 2>&1; then return; fi
    missing+="${missing:+, }$1"
    apt+=" $3" dnf+=" $4" brew+=" $5" msys+=" $6"
}

need_r() {
    need "R" "has Rscript" r-base-core R-core-devel r -
    for package; do
        need "R's $package" "has_r_package $package" "r-cran-$package" - - -
    done
}

survey() {
    missing="" apt="" dnf="" brew="" msys=""
    for group; do
        if ! declare -F "group_$group" >/dev/null; then
            echo "need.sh: there is no group \"$group\"" >&2
            exit 2
        fi
        "group_$group"
    done
}

advise() {
    local packages=${2// -/}
    if [[ -n $packages ]]; then echo "  $1$packages"; fi
}

fail_with_advice() {
    echo "Missing: $missing. To install:"
    advise "Debian, Ubuntu:  sudo apt-get install" "$apt"
    advise "Fedora:          sudo dnf install" "$dnf"
    advise "macOS:           brew install" "$brew"
    advise "Windows (MSYS2): pacman -S" "$msys"
    if [[ $missing == *"R's"* ]]; then echo "Outside Debian and Ubuntu, add R's packages with install.packages()."; fi
    echo "If they are installed where this check cannot see them, set GEOKRIGE_SKIP_DEPS=1."
    exit 1
} >&2

install_with_apt() {
    local root=""
    if [[ $(id -u) != 0 ]]; then
        has sudo >/dev/null || fail_with_advice
        root=sudo
    fi
    echo "Missing: $missing. Installing with ${root:+$root }apt-get:$apt" >&2
    $root apt-get update -qq
    # shellcheck disable=SC2086 # a list of package names
    $root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $apt
}

if [[ -n ${GEOKRIGE_SKIP_DEPS:-} ]]; then exit 0; fi
python=${PYTHON:-/usr/bin/python3}
mingw=${MINGW_PACKAGE_PREFIX:-mingw-w64-ucrt-x86_64}-

survey "$@"
if [[ -z $missing ]]; then exit 0; fi
if [[ ! -e /etc/debian_version ]] || ! has apt-get >/dev/null; then fail_with_advice; fi
install_with_apt
survey "$@"
if [[ -n $missing ]]; then
    echo "Still missing: $missing. This release's packages may be too old: use Debian 12, Ubuntu 24.04 or later." >&2
    exit 1
fi
