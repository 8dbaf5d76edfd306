#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Unpacks Debian kernels into the cache. Nothing is installed, so /boot and
# the machine's package state stay as they are.
#
#   fetch.sh 6.12-amd64 | 6.1-amd64 | 6.12-arm64 | 6.12-armhf
#       vmlinuz, modules/ and build/ under $CACHE/NAME
#   fetch.sh scripts    checkpatch, kernel-doc, kselftest helpers, DT schemas
#   fetch.sh newest     the newest kernel source that Debian carries
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

NEWEST_SUITE=trixie-backports

# Points "apt" at private package lists for an architecture and, optionally,
# another suite on the mirror that the machine already uses.
private_apt() {
	local state=$CACHE/apt/$1${2:+-$2} mirror

	mkdir -p "$state/lists/partial" "$state/empty"
	: >"$state/status"
	apt=(-o "Dir::State::lists=$state/lists" -o "Dir::State::status=$state/status"
		-o "Dir::Cache=$state" -o "APT::Architecture=$1" -o "APT::Architectures::=$1"
		-o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=3)
	if [ $# -gt 1 ]; then
		mirror=$(debian_mirror)
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $2 main" \
			>"$state/sources.list"
		apt+=(-o "Dir::Etc::sourcelist=$state/sources.list" -o "Dir::Etc::sourceparts=$state/empty")
	fi
	apt-get "${apt[@]}" -qq update || say "some package lists could not be read"
}

# Prints the first dependency of package $1 that matches $2.
dependency() {
	apt-cache "${apt[@]}" depends "$1" | sed -n "s/^ *Depends: <\?\($2[^>]*\)>\?\$/\1/p" |
		sed -n 1p | grep . || die "Debian's package lists have no $1"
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

fetch_kernel() {
	local series=${1%-*} arch=${1#*-} flavour meta headers kbuild release

	flavour=${arch/armhf/armmp}
	meta=$series-$flavour
	[ "$series" != 6.1 ] || meta=$flavour
	private_apt "$arch"
	headers=$(dependency "linux-headers-$meta" linux-headers-)
	kbuild=$(dependency "$headers" linux-kbuild-)
	release=${headers#linux-headers-}
	unpack "$headers" "$(dependency "$headers" 'linux-headers-.*common')"
	[ "$arch" = armhf ] || unpack "linux-image-$release" busybox-static
	# The build tools run on this machine, whatever the target.
	[ "$arch" = "$(dpkg --print-architecture)" ] || private_apt "$(dpkg --print-architecture)"
	unpack "$kbuild"

	sed -i "s|/usr/src/|$dest/root/usr/src/|g" "root/usr/src/$headers/Makefile"
	ln -s "root/usr/src/$headers" build
	echo "$release" >release
	[ "$arch" != armhf ] || return 0
	[ -d root/lib/modules ] || { mkdir -p root/lib && ln -s ../usr/lib/modules root/lib/modules; }
	[ "$series" != 6.1 ] || add_timer_trigger "$series" "$release"
	depmod -b root "$release"
	ln -s "root/boot/vmlinuz-$release" vmlinuz
	ln -s "$(find root -path '*bin/busybox')" busybox
}

fetch_scripts() {
	private_apt "$(dpkg --print-architecture)"
	unpack linux-source-6.12
	tar -xf root/usr/src/linux-source-6.12.tar.xz --strip-components=1 --wildcards \
		'*/scripts/checkpatch.pl' '*/scripts/spelling.txt' '*/scripts/const_structs.checkpatch' \
		'*/scripts/spdxcheck.py' '*/scripts/kernel-doc' '*/tools/testing/selftests/kselftest*' \
		'*/Documentation/devicetree/bindings' '*/include/dt-bindings' '*/include/uapi/linux/input-event-codes.h'
	rm -r root
}

fetch_newest() {
	private_apt "$(dpkg --print-architecture)" "$NEWEST_SUITE"
	unpack "$(dependency linux-source linux-source-)"
	tar -xf root/usr/src/linux-source-*.tar.xz --strip-components=1
	rm -r root
}

[ $# -eq 1 ] || die "usage: fetch.sh KERNEL|scripts|newest"
dest=$CACHE/$1
mkdir -p "$CACHE"
exec 9>"$dest.lock"
flock 9
[ ! -e "$dest/.complete" ] || exit 0

say "downloading Debian's kernel files ($1) into $dest; nothing is installed"
rm -rf "$dest"
mkdir "$dest"
cd "$dest"
case $1 in
scripts) fetch_scripts ;;
newest) fetch_newest ;;
6.*-*) fetch_kernel "$1" ;;
*) die "unknown kernel '$1'" ;;
esac
touch .complete
