#!/usr/bin/env bash
# Installs those of the named Debian packages that are missing, where this user may.
set -euo pipefail
if ! command -v apt-get >/dev/null; then
	echo "This is not a Debian system, so nothing is installed. The equivalents of these are used if present: $*"
	exit 0
fi
missing=()
for package; do
	[[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *' installed' ]] || missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
if [ "$(id -u)" != 0 ]; then
	if ! sudo -n true 2>/dev/null; then
		echo "Not root, so nothing is installed. For the rest: sudo apt-get install ${missing[*]}"
		exit 0
	fi
	as_root=(sudo -n "${as_root[@]}")
fi
echo "Installing ${missing[*]}"
if ! { "${as_root[@]}" apt-get update -qq && "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null; }; then
	echo "Could not install: ${missing[*]}"
fi
