# shellcheck shell=bash
# Debian root file systems for scripts/test-vm and scripts/test-cross. They are kept in a cache
# outside the tree, so the host gets no package, user or architecture from either script.

cache=${ISLED_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/isled}

say() {
	printf '[%3ss] %s\n' "$SECONDS" "$*"
}

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# require_host PROGRAM:PACKAGE...
require_host() {
	local pair missing=()

	[ "$(id -u)" = 0 ] || die "run it as root: it makes root file systems and enters them"
	for pair; do
		command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
	done
	[ ${#missing[@]} = 0 ] || die "first run: apt-get install ${missing[*]}"
	mkdir -p "$cache"
}

suite_of() {
	case $1 in
	12) echo bookworm ;;
	13) echo trixie ;;
	*) die "'$1' is not a Debian release known here; 12 or 13 would do" ;;
	esac
}

host_mirror() {
	local mirror

	# shellcheck disable=SC2016 # apt expands the field
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
	[ -n "$mirror" ] || die "apt knows no Debian mirror; run apt-get update, or set ISLED_MIRROR"
	echo "$mirror"
}

# logged FILE COMMAND... keeps the command's output in FILE, and shows its end on failure.
logged() {
	local log=$1

	shift
	"$@" >"$log" 2>&1 && return
	tail -n 60 "$log" >&2
	die "that step failed; all of its output is in $log"
}

# inside ROOT COMMAND... The mounts are in a namespace of their own, and end with the command.
inside() {
	# shellcheck disable=SC2016 # the inner shell expands them
	unshare --mount sh -ec 'mount -t proc proc "$1/proc"; mount --rbind /dev "$1/dev"
		exec chroot "$@"' sh "$1" \
		env HOME=/root LC_ALL=C.UTF-8 TMPDIR=/tmp DEBIAN_FRONTEND=noninteractive "${@:2}"
}

# root_create ROOT SUITE [ARCHITECTURE...] does nothing if ROOT is there.
root_create() {
	local root=$1 suite=$2 mirror architectures

	[ ! -d "$root" ] || return 0
	mirror=${ISLED_MIRROR:-$(host_mirror)}
	architectures=$(dpkg --print-architecture; printf '%s\n' "${@:3}")
	say "making $root"
	rm -rf "$root.new"
	logged "$root.log" mmdebstrap --variant=apt --dpkgopt=force-unsafe-io \
		--architectures="$(echo "$architectures" | paste -sd,)" \
		--dpkgopt='path-exclude=/usr/share/locale/*' \
		--aptopt='APT::Install-Recommends "false"' --skip=cleanup/apt/lists \
		"$suite" "$root.new" "$mirror"
	# Packages installed from now on must not start their services on the host.
	printf '#!/bin/sh\nexit 101\n' | install -m 755 /dev/stdin "$root.new/usr/sbin/policy-rc.d"
	mv "$root.new" "$root"
}

# root_apt ROOT ARGUMENT... A second try with new lists mends a cache older than the mirror.
root_apt() {
	local root=$1

	shift
	# shellcheck disable=SC2016 # the inner shell expands them
	logged "$root.log" inside "$root" sh -ec \
		'apt-get -qy "$@" || { apt-get -q update; apt-get -qy "$@"; }; apt-get clean' sh "$@"
}

# copy_source TREE DIRECTORY copies what git tracks or would track, as it stands on disk.
copy_source() {
	rm -rf "$2"
	mkdir -p "$2"
	git -C "$1" ls-files -z --cached --others --exclude-standard |
		tar -C "$1" --null --files-from=- --ignore-failed-read -c | tar -C "$2" -x --no-same-owner
}
