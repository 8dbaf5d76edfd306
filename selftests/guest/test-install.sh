#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs in a clean Debian system, which has nothing of the project but /run/out.
set -e
export SYSTEMD_IGNORE_CHROOT=1 HOME=/run/home
mkdir "$HOME"
cd "$HOME"

# dpkg and depmod rewrite their own records.
list_files() {
	find /etc /usr /var/lib -path /var/lib/dpkg -prune -o ! -type d ! -name 'modules.*' -print -o \
		-path '*edip*' -print | sort
}

shows_a_picture() {
	udevadm control --reload
	udevadm trigger -c add -s serial
	/run/out/test-fbdev written_pixels_appear
	udevadm settle
	edipctl info | grep -x 'model: eDIPTFT43'
	[ "$(stat -c %G /dev/edip0)" = video ]
	# shellcheck disable=SC2046
	rmmod $(awk '/^edip/ && !/^edip_(core|uart)/ { print $1 }' /proc/modules) edip_uart edip_core
}

list_files >before
/lib/systemd/systemd-udevd --daemon

dpkg -i /run/out/*.deb
shows_a_picture
dpkg -P edip-dkms edip-tools
list_files | diff before -
echo "ok - the packages give a picture, and leave nothing behind"

git config --global safe.directory '*'
git clone -q file:///run/out/edip.git
make -s -j2 -C edip install >/dev/null
PATH=$PATH:/usr/local/bin shows_a_picture
make -s -C edip uninstall >/dev/null
list_files | diff before -
echo "ok - make install gives a picture, and make uninstall leaves nothing behind"
