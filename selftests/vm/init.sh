#!/bin/busybox sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC1091,SC2154
# The guest's first process. It loads modules by modalias, as udev would, and
# runs /command: on x86 inside the host's root, or EDIP_ROOT, shared read-only.
/bin/busybox mkdir -p /proc /sys /dev /sbin /usr/bin /usr/sbin /host /scratch /new /tmp
/bin/busybox mount -t proc proc /proc
/bin/busybox --install -s
export PATH=/usr/sbin:/usr/bin:/sbin:/bin
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
mount -t debugfs debug /sys/kernel/debug
ln -s /proc/self/fd /dev/fd
. /settings

modprobe -qa virtio_pci virtio_console 9pnet_virtio 9p overlay evdev
mount -t 9p -o ro,trans=virtio,version=9p2000.L,msize=512000,cache=loose host /host
for port in /sys/class/virtio-ports/*; do
	until [ -n "$(cat "$port/name" 2>/dev/null)" ]; do sleep 0.1; done
	ln -s "/dev/${port##*/}" "/dev/$(cat "$port/name")"
done

root=/new
if [ "$(uname -m)" = x86_64 ]; then
	mount -t tmpfs scratch /scratch
	mkdir /scratch/upper /scratch/work
	mount -t overlay -o "lowerdir=/host$EDIP_ROOT,upperdir=/scratch/upper,workdir=/scratch/work" root /new
	mkdir -p /dev/pts /dev/shm /new/lib/modules
	mount -t devpts pts /dev/pts
	mount -t tmpfs run /new/run
	for dir in proc sys dev; do mount -o rbind "/$dir" "/new/$dir"; done
	[ -n "$EDIP_ROOT" ] || mount -o bind /lib/modules /new/lib/modules
	mkdir /new/run/out
	mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000 out /new/run/out
	# The kernel looks for firmware in this root. What is in "out" outlasts the VM.
	mkdir -p /lib/firmware /new/lib/firmware
	[ ! -d /new/run/out/firmware ] || mount -o bind /new/run/out/firmware /lib/firmware
	mount -o bind /lib/firmware /new/lib/firmware
else
	root=/
	for dir in "$TOP" "$BUILD" "$CACHE"; do
		mkdir -p "$dir" && mount -o bind "/host$dir" "$dir"
	done
fi

# shellcheck disable=SC2016
uevent sh -c '[ "$ACTION" != add ] || [ -z "$MODALIAS" ] || exec modprobe -q "$MODALIAS"' &
# An event is lost unless the listener's socket has joined the kernel's group: family 15, group 1.
until grep -qE "^[^ ]+ +15 +[0-9]+ +00000001 " /proc/net/netlink; do sleep 0.05; done
if [ -e /dev/edip-relay-port ]; then
	# This modprobe can end up waiting for the panels' probes, and they for the pump.
	modprobe edip-test-relay &
	until [ -e /dev/edip-relay ]; do sleep 0.05; done
	"/host$GUEST/pump" &
fi
cat /sys/bus/serial/devices/*/modalias /sys/bus/pci/devices/*/modalias 2>/dev/null |
	xargs -r modprobe -qa &
grep -h -e gpio- -e regulator /sys/bus/platform/devices/*/modalias | xargs -r modprobe -qa &

# Ends a command that waits for ever.
(
	while read -r _ idle </proc/uptime && [ "${idle%.*}" -lt "$EDIP_LIMIT" ]; do sleep 5; done
	echo 'edip-guest: out of time'
	poweroff -nf
) &
# shellcheck disable=SC2016
chroot "$root" /bin/sh -c 'PATH=$GUEST:$BUILD:$TOP/selftests/guest/tests:$TOP/selftests/guest/tools:$TOP/selftests/guest/demos:$PATH && eval "$1"' \
	sh "$(cat /command)"
echo "edip-guest: exit $?"
"${EDIP_ENDING:-poweroff}" -nf
