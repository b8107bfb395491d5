#!/bin/sh
# Installs what pip cannot: "pango" or "venv". Exits with 1 where it has no way to.
set -eu

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

if [ "$1" = pango ]; then debian="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"; else debian=python3-venv; fi

if command -v apt-get >/dev/null; then
    echo "Installing $debian..."
    as_root apt-get update -qq
    # shellcheck disable=SC2086
    as_root apt-get install -y -qq $debian
elif [ "$1" = pango ] && command -v dnf >/dev/null; then
    as_root dnf install -y pango
elif [ "$1" = pango ] && command -v brew >/dev/null; then
    brew install pango
else
    exit 1
fi
