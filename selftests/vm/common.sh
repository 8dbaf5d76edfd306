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

die() {
	say "$@"
	exit 1
}

debian_mirror() {
	# shellcheck disable=SC2016
	apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' | sed -n 1p
}

# Sets ARCH and CROSS_COMPILE for a kernel name such as 6.12-arm64.
select_arch() {
	case $1 in
	*-arm64) ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- ;;
	*-armhf) ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- ;;
	*) ARCH=x86 CROSS_COMPILE= ;;
	esac
}
