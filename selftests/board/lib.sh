# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the tests that build as a board's owner does, in a copy of the source.
# shellcheck source=selftests/host/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../host/lib.sh"

# make_in DIRECTORY ARGUMENT...
make_in() {
	[ -d "$1" ] || { mkdir "$1" && cp -r "$TOP"/{Kbuild,Makefile,driver,scripts,uapi,userspace-tools} "$1"; }
	env -u MAKEFLAGS -u CC -u CFLAGS make -s -j"$(nproc)" -C "$1" "${@:2}"
}

# make_for_board DIRECTORY KERNEL ARGUMENT...
make_for_board() {
	make_in "$1" KDIR="$2" ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- KCFLAGS=-Werror "${@:3}"
}

board_kernel() {
	"$TOP/selftests/board/kernel.sh" "$@"
}

# make_with_musl amd64|armhf: the static program is then ARCH/build/minimal/edipctl.
make_with_musl() {
	local root=$CACHE/musl-$1/root triplet=x86_64-linux-gnu musl=x86_64-linux-musl

	[ "$1" = amd64 ] || triplet=arm-linux-gnueabihf musl=arm-linux-musleabihf
	"$RIG/fetch.sh" "musl-$1"
	sed "s|/usr/|$root/usr/|g" "$root/usr/lib/$musl/musl-gcc.specs" >"$1.specs"
	make_in "$1" tools-minimal CC="$triplet-gcc -specs $PWD/$1.specs" LDFLAGS=-static \
		CPPFLAGS="-idirafter $root/usr/include -idirafter $root/usr/include/$triplet"
}
