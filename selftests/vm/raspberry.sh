#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Boots QEMU's Raspberry Pi 3 with Debian's kernel and device tree, and with an overlay of
# ours on UART0. It succeeds if the panel then shows the console. That machine has no way to
# share files, so the guest is an initramfs alone.
#
#   raspberry.sh OVERLAY.dtbo DIRECTORY
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=$CACHE/6.12-arm64 out=$2
sockets=$(mktemp -d)
mkdir -p "$out/initramfs"
"$BUILD/edip-sim" --unpaced --baud 115200 --socket "$sockets/uart" --control "$sockets/control" \
	--png "$out/panel.png" ediptft43,strict 2>"$out/simulator.log" &
sim_pid=$!
trap 'kill $sim_pid 2>/dev/null; rm -rf "$sockets"' EXIT

# This is what dtoverlay=disable-bt does on a board.
cp "$(find "$kernel/root" -name bcm2837-rpi-3-b.dtb | sed -n 1p)" "$out/board.dtb"
fdtput -r "$out/board.dtb" /soc/serial@7e201000/bluetooth
fdtoverlay -i "$out/board.dtb" -o "$out/with-panel.dtb" "$1"

cp "$BUILD/guest-arm64/fb-sum" "$out/initramfs"
cat >"$out/initramfs/init" <<'EOF'
#!/bin/busybox sh
/bin/busybox mkdir -p /proc /sys /dev /sbin /usr/bin /usr/sbin
/bin/busybox mount -t proc proc /proc
/bin/busybox --install -s
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
exec >/dev/kmsg 2>&1
modprobe "$(cat /sys/bus/serial/devices/*/modalias)"
until [ -e /sys/bus/platform/devices/edip-drm.* ]; do sleep 0.1; done
modprobe -a edip-drm edip-control
until [ -e /dev/fb0 ] && [ -e /sys/class/edip/edip0/sync ]; do sleep 0.1; done
printf '\033[?25l%s\n' "$(cat /proc/device-tree/model)" "$(uname -sr)" >/dev/tty1
sleep 1
echo 60000 >/sys/class/edip/edip0/sync && /fb-sum
echo 'edip-guest: done'
sleep 1000
EOF
chmod +x "$out/initramfs/init"
(cat "$BUILD/kernel/6.12-arm64/base.cpio" && cd "$out/initramfs" && find . | cpio --quiet -o -H newc) >"$sockets/initrd"

until [ -S "$sockets/uart" ] && [ -S "$sockets/control" ]; do sleep 0.05; done
: >"$out/console.log"
timeout 3000 prlimit --cpu=400 qemu-system-aarch64 -M raspi3b -display none -no-reboot \
	-kernel "$kernel/vmlinuz" \
	-dtb "$out/with-panel.dtb" -initrd "$sockets/initrd" -serial "unix:$sockets/uart" \
	-serial "file:$out/console.log" \
	-append 'console=ttyS1 maxcpus=1 panic=-1 cryptomgr.notests initcall_blacklist=bcm2835_pm_driver_init' 2>/dev/null &
qemu_pid=$!
while kill -0 $qemu_pid 2>/dev/null && ! grep -q 'edip-guest: done' "$out/console.log"; do sleep 0.2; done
shown=$(EDIP_SIM=$sockets/control "$BUILD/guest-x86/sim" sum)
errors=$(EDIP_SIM=$sockets/control "$BUILD/guest-x86/sim" get errors)
kill $qemu_pid 2>/dev/null || true

grep -a edip "$out/console.log" || true
! grep -aE 'WARNING:|BUG:|Oops' "$out/console.log" || die 'the kernel has warned'
[ "$errors" = 0 ] || die "$(cat "$out/simulator.log")"
grep -aqE "fb-sum: $shown [1-9][0-9]{2}" "$out/console.log" || die 'the panel does not show the console'
