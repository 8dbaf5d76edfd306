#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Building and installing the tools, and finding the kernels to test on.
# shellcheck source=selftests/host/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/vm/package-names.sh
. "$RIG/package-names.sh"

run_make() {
	env -u MAKEFLAGS -u CC -u CROSS_COMPILE make -s -C "$TOP" "$@"
}

machine() {
	readelf -h "$1" | sed -n 's/ *Machine: *//p'
}

another_compiler_rebuilds_the_tools() {
	local object=$PWD/b/release/userspace-tools/edipctl/fields.o plan

	run_make B="$PWD/b" "$object" >/dev/null
	[[ $(machine "$object") == *X86-64 ]]
	run_make B="$PWD/b" "$object" CROSS_COMPILE=aarch64-linux-gnu- >/dev/null
	prints AArch64 machine "$object"

	plan=$(run_make B="$PWD/b" -n install-tools)
	[[ $plan == *edipctl/main.c* && $plan != *edipctl/fields.c* ]]
}

destdir_is_one_word_and_is_left_empty() {
	echo kept >staging
	run_make B="$BUILD" install-tools DESTDIR="$PWD/staging area" >/dev/null
	[ -x 'staging area/usr/local/bin/edipctl' ]
	install -D /dev/null "staging area/lib/modules/$(uname -r)/updates/edip/edip-core.ko"
	run_make B="$BUILD" uninstall DESTDIR="$PWD/staging area" KDIR="$PWD/gone" >/dev/null
	prints '' find 'staging area' -type f -o -name edip
	prints kept cat staging
}

# list_package NAME [DEPENDENCY]
list_package() {
	printf 'Package: %s\nVersion: 1\nArchitecture: all\nFilename: none.deb\nDepends: %s\n\n' \
		"$1" "${2:-kmod}" >>lists/_none_._Packages
}

a_kernel_is_found_while_debian_has_not_signed_it() {
	local name apt=(-o "Dir::State::lists=$PWD/lists" -o Dir::State::status=/dev/null
		-o "Dir::Etc::sourcelist=$PWD/sources.list" -o Dir::Etc::sourceparts=-
		-o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=)

	mkdir lists
	echo 'deb [trusted=yes] file:/none ./' >sources.list
	list_package linux-headers-6.12-amd64 linux-headers-6.12.98+deb12-amd64
	for name in headers-6.12.{99,100}+deb12-amd64 headers-6.12.101+deb12-rt-amd64 headers-6.16.3+deb12-amd64 \
		image-6.12.98+deb12-amd64{,-unsigned} image-6.12.100+deb12-amd64-unsigned {base,binary-unsigned,modules}-7.3-amd64; do
		list_package "linux-$name"
	done
	prints linux-headers-6.12.100+deb12-amd64 headers_of linux-headers-6.12-amd64
	prints linux-image-6.12.100+deb12-amd64-unsigned image_of 6.12.100+deb12-amd64
	prints "$(printf 'linux-%s-7.3-amd64\n' base binary-unsigned modules)" image_of 7.3-amd64

	list_package linux-headers-6.12.98+deb12-amd64
	prints linux-headers-6.12.98+deb12-amd64 headers_of linux-headers-6.12-amd64
	prints linux-image-6.12.98+deb12-amd64 image_of 6.12.98+deb12-amd64
}

run_tests another_compiler_rebuilds_the_tools destdir_is_one_word_and_is_left_empty \
	a_kernel_is_found_while_debian_has_not_signed_it
