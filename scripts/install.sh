#!/usr/bin/env bash
# Usage: install.sh install FOLDER PROGRAM | install.sh uninstall FOLDER
# Puts the program, its completions, its man pages and the examples under FOLDER, or takes them away.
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
    mkdir -p "$prefix/bin" "${bash%/*}" "${zsh%/*}" "${fish%/*}" "$own"/examples/{meuse,works}
    install -m 755 "$program" "$prefix/bin/"
    "$program" completion bash >"$bash"
    "$program" completion zsh >"$zsh"
    "$program" completion fish >"$fish"
    "$program" man "$man"
    for example in meuse works; do install -m 644 "$checkout/examples/$example"/*.* "$own/examples/$example/"; done
    install -m 644 "$checkout/LICENSE" "$own/"
    echo "Installed $prefix/bin/$name"
    ;;
uninstall)
    rm -f "$prefix/bin/$name" "$prefix/bin/$name.exe" "$bash" "$zsh" "$fish" "$man/$name.1" "$man/$name"-*.1 "$own/LICENSE"
    # File by file, so that results written beside the example stay.
    for file in "$checkout"/examples/*/*.*; do rm -f "$own/${file#"$checkout"/}"; done
    rmdir "$own"/examples/{meuse,works} "$own/examples" "$own" 2>/dev/null || true
    if [[ -d $own ]]; then echo "Kept $own, which holds files that make install did not put there."; fi
    ;;
*)
    echo "install.sh: \"$action\" is neither install nor uninstall" >&2
    exit 2
    ;;
esac
