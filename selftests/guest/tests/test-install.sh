#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs in a clean Debian system, which has of the project only what was installed, and /run/out.
set -e
export SYSTEMD_IGNORE_CHROOT=1 PATH=$PATH:/usr/local/bin

/lib/systemd/systemd-udevd --daemon
udevadm control --ping
udevadm trigger -c add -s serial
/run/out/test-fbdev written_pixels_appear
udevadm settle
edipctl info | grep -x 'model: eDIPTFT43'
[ "$(stat -c %G /dev/edip0)" = video ]
