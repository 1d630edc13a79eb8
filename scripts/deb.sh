#!/usr/bin/env bash
# Usage: deb.sh PROGRAM FOLDER
# Packs a built program as FOLDER/geokrige-gis_VERSION_ARCH.deb, for Debian and Ubuntu.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

program=$1 folder=$2
name=geokrige-gis
version=$("$program" version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)
# The field must have an address, and .invalid is reserved for those that lead nowhere.
maintainer=${DEB_MAINTAINER:-"The $name authors <nobody@$name.invalid>"}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/$name

ZSH_FUNCTIONS=vendor-completions scripts/install.sh install "$root/usr" "$program" >/dev/null
strip "$root/usr/bin/$name"
gzip -9n "$root"/usr/share/man/man1/*
rm "$root/usr/share/$name/LICENSE"
install -D -m 644 packaging/$name.service "$root/lib/systemd/system/$name.service"
install -D -m 644 packaging/$name.sysusers "$root/usr/lib/sysusers.d/$name.conf"
mkdir -p "$root/usr/share/doc/$name" "$root/DEBIAN"
{ cat packaging/debian/copyright && "${PYTHON:-python3}" packaging/notices.py; } >"$root/usr/share/doc/$name/copyright"

install -m 755 packaging/debian/{postinst,prerm,postrm} "$root/DEBIAN/"
(cd "$root" && find lib usr -type f | LC_ALL=C sort | xargs -d '\n' md5sum) >"$root/DEBIAN/md5sums"
cat - packaging/debian/control >"$root/DEBIAN/control" <<END
Package: $name
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du -sk --apparent-size "$root" | cut -f 1)
END

mkdir -p "$folder"
rm -f "$folder/$name"_*.deb
dpkg-deb --root-owner-group -Zgzip -z6 --build "$root" "$folder/${name}_${version}_$architecture.deb"
