# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Paths and helpers that the rig's host scripts share.

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
RIG=$TOP/selftests/vm
BUILD=${EDIP_BUILD:-$TOP/build}
CACHE=${EDIP_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/edip}
PATH=$PATH:/usr/sbin:/sbin

say() {
	echo "edip: $*" >&2
}

# compile_safety MODEL FILE.DF: the example with the macros for the fail-safe and for held keys
compile_safety() {
	sed "s/^eDIPTFT43-A/$1-A/" "$TOP/userspace-tools/examples/project/safety.kmc" |
		"$BUILD/edipctl" compile --unconfirmed - "$2" &>/dev/null || die "safety.kmc does not compile for the $1"
}

die() {
	say "$@"
	exit 1
}

# The Debian release that this machine runs, or nothing on any other system
debian_release() {
	# shellcheck disable=SC1091
	(. /etc/os-release && [ "$ID" = debian ] && echo "${VERSION_CODENAME:-testing}") || true
}

debian_mirror() {
	local mirror=${EDIP_MIRROR:-}

	# shellcheck disable=SC2016
	[[ -n $mirror || -z $(debian_release) ]] ||
		mirror=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
			awk -v r="$(debian_release)" '$1 ~ "^(" r "|stable|testing|unstable|sid)$" { print $2; exit }')
	[ -n "$mirror" ] || die "the test kernels come from Debian: name a mirror in EDIP_MIRROR, or a built kernel in KERNEL"
	echo "$mirror"
}

# Sets ARCH and CROSS_COMPILE for a kernel name such as 6.12-arm64.
select_arch() {
	case $1 in
	*-arm64) ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- ;;
	*-armhf) ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- ;;
	*) ARCH=x86 CROSS_COMPILE= ;;
	esac
}
