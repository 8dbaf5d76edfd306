#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Unpacks Debian kernels into the cache. Nothing is installed, so /boot and
# the machine's package state stay as they are.
#
#   fetch.sh SERIES-ARCH | SUITE-ARCH, such as 6.12-amd64, 6.1-armhf or testing-amd64
#       vmlinuz, root/ and build/ under $CACHE/NAME
#   fetch.sh scripts    checkpatch, kernel-doc, kselftest helpers, DT schemas
#   fetch.sh dt-schema  for a system that has no such package
#   fetch.sh newest     the newest kernel source that Debian carries
#   fetch.sh musl-ARCH  musl, the kernel's headers and BusyBox
#   fetch.sh stable     the source of Linux 6.12
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=selftests/vm/package-names.sh
. "$RIG/package-names.sh"

NEWEST_SUITE=trixie-backports

# Prints the suite that has a series, or nothing if this machine's own sources do.
suite_of() {
	case $1,$(debian_release) in
	6.1,bookworm | 6.12,bookworm | 6.12,trixie) ;;
	6.1,*) echo bookworm ;;
	6.12,*) echo trixie ;;
	*) echo "$1" ;;
	esac
}

# Debian 12 has Linux 6.12 only among its security updates, which a minimal system may not list.
lacks_security_updates() {
	# shellcheck disable=SC2016
	[ "$(debian_release)" = bookworm ] &&
		! apt-get indextargets --no-release-info --format '$(RELEASE)' | grep -e -security >/dev/null
}

# Points "apt" at private package lists for an architecture and, optionally,
# another suite on the mirror that the machine already uses.
private_apt() {
	local state=$CACHE/apt/$1${2:+-$2} mirror keyring

	command -v apt-get >/dev/null || die "fetching Debian's kernels needs apt-get and dpkg"
	mkdir -p "$state/lists/partial" "$state/empty"
	: >"$state/status"
	apt=(-o "Dir::State::lists=$state/lists" -o "Dir::State::status=$state/status"
		-o "Dir::Cache=$state" -o "APT::Architecture=$1" -o "APT::Architectures::=$1"
		-o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=3)
	if [ -n "${2:-}" ] || lacks_security_updates; then
		mirror=$(debian_mirror)
		keyring=$(find /usr/share/keyrings/ -name 'debian-archive-keyring.*' | sort | sed -n 1p)
		{
			echo "deb [signed-by=$keyring] $mirror ${2:-bookworm} main"
			[ -n "${2:-}" ] || echo "deb [signed-by=$keyring] ${mirror%/}-security bookworm-security main"
		} >"$state/sources.list"
		apt+=(-o "Dir::Etc::sourcelist=$state/sources.list" -o "Dir::Etc::sourceparts=$state/empty")
	fi
	apt-get "${apt[@]}" -qq update || say "some package lists could not be read"
}

unpack() {
	local deb

	apt-get "${apt[@]}" -qq download "$@"
	for deb in *.deb; do
		dpkg -x "$deb" root
		rm "$deb"
	done
}

# The tests need IIO's timer trigger. Where Debian leaves it out, build it from the kernel's source.
add_timer_trigger() {
	local iio=$dest/source/drivers/iio

	mkdir source
	(cd source && unpack "linux-source-$1" &&
		tar -xf root/usr/src/linux-source-*.tar.xz --strip-components=1 --wildcards \
			'*/iio/industrialio-configfs.c' '*/iio/industrialio-sw-trigger.c' '*/iio-trig-hrtimer.c')
	echo 'obj-m := industrialio-configfs.o industrialio-sw-trigger.o trigger/iio-trig-hrtimer.o' >"$iio/Kbuild"
	env -u MAKEFLAGS -u CFLAGS make -s -C build M="$iio" CONFIG_DEBUG_INFO_BTF_MODULES= modules
	install -D -m 644 -t "root/lib/modules/$2/extra" "$iio"/*.ko "$iio"/trigger/*.ko
	rm -r source
}

# Debian's modpost misreads the device tables of 32-bit ARM, so build one for that target.
replace_modpost() {
	local mod=$dest/source/scripts/mod

	mkdir source
	(cd source && unpack "linux-source-$1" &&
		tar -xf root/usr/src/linux-source-*.tar.xz --strip-components=1 --wildcards \
			'*/scripts/mod/*' '*/scripts/include*' '*/include/linux/license.h' \
			'*/include/linux/mod_devicetable.h' 2>/dev/null) || [ -d "$mod" ]
	select_arch armhf-armhf
	: >"$mod/Kbuild"
	env -u MAKEFLAGS -u CFLAGS make -s -C build M="$mod" ARCH="$ARCH" CROSS_COMPILE="$CROSS_COMPILE" \
		devicetable-offsets.s empty.o
	(
		cd "$mod"
		sed -n 's/.*"->\([^ ]*\) #\?\([0-9]*\) .*/#define \1 \2/p' devicetable-offsets.s >devicetable-offsets.h
		gcc -o mk_elfconfig mk_elfconfig.c
		./mk_elfconfig <empty.o >elfconfig.h
		gcc -w -I../include -o modpost modpost.c file2alias.c s*.c
	)
	cp --remove-destination "$mod/modpost" build/scripts/mod/modpost
	rm -r source
}

fetch_kernel() {
	local series=${1%-*} arch=${1##*-} suite meta headers kbuild release image

	suite=$(suite_of "$series")
	meta=${arch/armhf/armmp}
	[[ $series != 6.12 || $(debian_release) != bookworm ]] || meta=$series-$meta
	private_apt "$arch" "$suite"
	headers=$(headers_of "linux-headers-$meta")
	kbuild=$(dependency "$headers" linux-kbuild-)
	release=${headers#linux-headers-}
	image=$(image_of "$release")
	# shellcheck disable=SC2086
	unpack "$headers" "$(dependency "$headers" 'linux-headers-.*common')" $image
	[[ $suite != *-backports ]] || private_apt "$arch" "${suite%-backports}"
	unpack busybox-static
	# The build tools run on this machine, whatever the target.
	private_apt "$(dpkg --print-architecture)" "$suite"
	unpack "$kbuild"

	sed -i "s|/usr/src/|$dest/root/usr/src/|g" "root/usr/src/$headers/Makefile"
	# The compiler is this machine's, which need not be the one that Debian used.
	sed -i -E 's/gcc-[0-9]+/gcc/' "root/usr/src/$headers/.kernelvariables"
	ln -s "root/usr/src/$headers" build
	echo "$release" >release
	[ -d root/lib/modules ] || { mkdir -p root/lib && ln -s ../usr/lib/modules root/lib/modules; }
	[ "$1" != 6.1-amd64 ] || add_timer_trigger "$series" "$release"
	[ "$arch" != armhf ] || replace_modpost "$series"
	depmod -b root "$release"
	ln -s "$(find root -type f -name 'vmlinuz*' | sed -n 1p)" vmlinuz
	ln -s "$(find root -path '*bin/busybox')" busybox
}

# Debian 13 has no dt-schema, so it gets Debian 12's, with the libraries that it was made for.
fetch_dt_schema() {
	private_apt "$(dpkg --print-architecture)" bookworm
	unpack dt-schema python3-jsonschema python3-pyrsistent
}

fetch_scripts() {
	private_apt "$(dpkg --print-architecture)" "$(suite_of 6.12)"
	unpack linux-source-6.12
	tar -xf root/usr/src/linux-source-6.12.tar.xz --strip-components=1 --wildcards \
		'*/scripts/checkpatch.pl' '*/scripts/spelling.txt' '*/scripts/const_structs.checkpatch' \
		'*/lib/fonts/font_8x16.c' '*/scripts/spdxcheck.py' '*/scripts/kernel-doc' '*/tools/testing/selftests/kselftest*' \
		'*/Documentation/devicetree/bindings' '*/include/dt-bindings' '*/include/uapi/linux/input-event-codes.h'
	rm -r root
}

unpack_source() {
	unpack "$1"
	tar -xf root/usr/src/linux-source-*.tar.xz --strip-components=1
	rm -r root
}

fetch_newest() {
	private_apt "$(dpkg --print-architecture)" "$NEWEST_SUITE"
	unpack_source "$(dependency linux-source linux-source-)"
}

fetch_stable() {
	private_apt "$(dpkg --print-architecture)" "$(suite_of 6.12)"
	unpack_source linux-source-6.12
}

fetch_musl() {
	private_apt "$1"
	unpack musl-dev linux-libc-dev busybox-static
	ln -s "$(find root -path '*bin/busybox')" busybox
}

[ $# -eq 1 ] || die "usage: fetch.sh KERNEL|scripts|newest|stable"
dest=$CACHE/$1
mkdir -p "$CACHE"
exec 9>"$dest.lock"
flock 9
# An older cache lacks the font.
[[ $1 != scripts || -e $dest/lib/fonts ]] || rm -f "$dest/.complete"
[ ! -e "$dest/.complete" ] || exit 0

say "downloading Debian's files ($1) into $dest; nothing is installed"
rm -rf "$dest"
mkdir "$dest"
cd "$dest"
case $1 in
scripts) fetch_scripts ;;
newest) fetch_newest ;;
stable) fetch_stable ;;
musl-*) fetch_musl "${1#musl-}" ;;
dt-schema) fetch_dt_schema ;;
*-amd64 | *-arm64 | *-armhf) fetch_kernel "$1" ;;
*) die "unknown kernel '$1'" ;;
esac
touch .complete
