#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Building and installing the tools.
# shellcheck source=selftests/host/lib.sh
. "$(dirname "$0")/lib.sh"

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

run_tests another_compiler_rebuilds_the_tools destdir_is_one_word_and_is_left_empty
