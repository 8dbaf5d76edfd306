#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The minimal edipctl, with musl, against the full one.
# shellcheck source=selftests/board/lib.sh
. "$(dirname "$0")/lib.sh"

minimal() {
	amd64/build/minimal/edipctl "$@"
}

outcome() {
	"$@" 2>&1 || echo "status $?"
}

agree() {
	prints "$(outcome "$BUILD/edipctl" "$@")" outcome minimal "$@"
}

it_links_statically_in_400_kb() {
	"$RIG/fetch.sh" musl-amd64
	make_with_musl amd64 &>said
	prints '' cat said
	echo "# $(stat -c %s amd64/build/minimal/edipctl) bytes on x86-64"
	[ "$(stat -c %s amd64/build/minimal/edipctl)" -le 400000 ]
	fails 0 'no dynamic section' readelf -d amd64/build/minimal/edipctl
}

the_simulator_compiles_with_musl_too() {
	local root=$CACHE/musl-amd64/root

	make_in amd64 build/release/userspace-tools/edip-sim/uart.o CC="gcc -specs $PWD/amd64.specs" \
		CPPFLAGS="-idirafter $root/usr/include -idirafter $root/usr/include/x86_64-linux-gnu -Wno-overflow"
}

it_converts_text_as_the_full_one_does() {
	local code encoding

	for encoding in CP437 WINDOWS-1252; do
		for code in {128..255}; do
			printf '#ZL 0,0,"%b"\n' "\\x$(printf %x "$code")" >text
			agree send --model ediptft43 --encoding $encoding -f text
		done
	done
	for encoding in UTF-8 UTF-16 UTF-16LE UTF-16BE UTF-32; do
		iconv -t $encoding <<<'#ZL 0,0,"21 °C, 5 €" ; 😀' >text
		agree send --model ediptft43 -f text
	done
	printf '\376\377\0#\0D\0L' >text
	agree send --model ediptft43 -f text
	for code in '\xc0\xa2' '\xed\xa0\x80' '\xe2\x82' '\xe6\xb0\xb4'; do
		printf '#ZL 0,0,"%b"\n' "$code" >text
		agree send --model ediptft43 --encoding UTF-8 -f text
	done
}

it_learns_and_copies_as_the_full_one_does() {
	xz -dc "$TOP"/selftests/traces/console-typing.*.xz >t.480x272.rgb565
	echo 'eDIPTFT43-A "base"' >base.kmc
	"$BUILD/edipctl" learn --base base.kmc -o full.DF t.480x272.rgb565 &>/dev/null
	minimal learn --base base.kmc -o small.DF t.480x272.rgb565 &>/dev/null
	cmp full.DF small.DF
	agree copy --firmware root/lib/firmware small.DF
	agree inspect small.DF
}

it_says_what_it_lacks() {
	local png=$TOP/Documentation/images/console.png

	"$BUILD/edipctl" convert "$png" a.g16
	minimal convert a.g16 b.g16 --fit 480x272
	cmp a.g16 b.g16
	fails 2 'lacks GraphicsMagick, and reads only G16' minimal convert "$png" c.g16
	fails 2 'lacks GraphicsMagick, to scale' minimal convert --fit 20x20 a.g16 c.g16
	fails 2 'lacks libpng' minimal convert a.g16 c.png
	fails 2 'lacks liblzma' minimal learn -o c.DF "$TOP"/selftests/traces/console-typing.*.xz
	fails 2 'lacks zlib' minimal learn -o c.DF /usr/share/consolefonts/Lat15-VGA16.psf.gz
	fails 2 'lacks FreeType' minimal compile "$TOP/userspace-tools/examples/project/hello.kmc" c.DF
	fails 2 'lacks iconv' minimal send --model ediptft43 --encoding cp850 -f base.kmc
	prints '' find . -maxdepth 1 -name 'c.*'
}

the_tools_need_neither_the_simulator_nor_this_machines_headers() {
	make_in plan -n install-tools >said
	grep -q edipctl/main.c said
	fails 1 '' grep -e edip-sim/ -e /usr/include/libdrm said
}

run_tests it_links_statically_in_400_kb the_simulator_compiles_with_musl_too \
	it_converts_text_as_the_full_one_does it_learns_and_copies_as_the_full_one_does it_says_what_it_lacks \
	the_tools_need_neither_the_simulator_nor_this_machines_headers
