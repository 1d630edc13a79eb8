#!/usr/bin/env bash
# Usage: install.sh install FOLDER PROGRAM | install.sh uninstall FOLDER
# Puts the program, its completions, its man pages and the example under FOLDER, or takes them away.
set -euo pipefail
umask 022

action=$1 prefix=$2
# A shell such as dash or zsh leaves the tilde of PREFIX=~/.local as it is.
if [[ $prefix == \~ || $prefix == \~/* ]]; then prefix=$HOME${prefix#\~}; fi
checkout=$(dirname "$0")/..
name=geokrige-gis
bash=$prefix/share/bash-completion/completions/$name
zsh=$prefix/share/zsh/${ZSH_FUNCTIONS:-site-functions}/_$name
fish=$prefix/share/fish/vendor_completions.d/$name.fish
man=$prefix/share/man/man1
own=$prefix/share/$name

case $action in
install)
    program=$3
    mkdir -p "$prefix/bin" "${bash%/*}" "${zsh%/*}" "${fish%/*}" "$own/examples/meuse"
    install -m 755 "$program" "$prefix/bin/"
    "$program" completion bash >"$bash"
    "$program" completion zsh >"$zsh"
    "$program" completion fish >"$fish"
    "$program" man "$man"
    install -m 644 "$checkout"/examples/meuse/*.* "$own/examples/meuse/"
    install -m 644 "$checkout/LICENSE" "$own/"
    echo "Installed $prefix/bin/$name"
    ;;
uninstall)
    rm -f "$prefix/bin/$name" "$prefix/bin/$name.exe" "$bash" "$zsh" "$fish" "$man/$name.1" "$man/$name"-*.1 "$own/LICENSE"
    # File by file, so that results written beside the example stay.
    for file in "$checkout"/examples/meuse/*.*; do rm -f "$own/examples/meuse/${file##*/}"; done
    rmdir "$own/examples/meuse" "$own/examples" "$own" 2>/dev/null || true
    if [[ -d $own ]]; then echo "Kept $own, which holds files that make install did not put there."; fi
    ;;
*)
    echo "install.sh: \"$action\" is neither install nor uninstall" >&2
    exit 2
    ;;
esac
