#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Boots a VM with simulated panels, runs a command in it and prints the console.
#
#   run.sh [OPTION...] PANEL... -- COMMAND
#
# A panel is the simulator's "MODEL[,SETTING=VALUE...]", then any number of
# "+PROPERTY[=VALUE]" for its firmware node. +sbuf and +reset wire those pins;
# +declared=MODEL and +mode=SPI_MODE make the node disagree with the module, and
# +max-hz=HZ limits its SPI clock.
#
#   -k KERNEL    6.12-amd64 (default), 6.1-amd64, 6.12-arm64, or another in the cache
#   -b BUS       uart (default), rs485, usb, spi, i2c, or none
#   -r BAUD      default 230400, or 115200 with an eLABEL
#   -p           pace the line
#   -l HABITS    of the line; see edip-sim --help
#   -x PROPERTY  for the relay: can-lsb-first, clock-frequency=, max-transfer=, no-stretch,
#                smbus-only, slowest-clock=
#   -w           show the first panel in a window, whose keys go to the guest
#   -f FILE      film the first panel; see edip-sim --help
#   -q ARGUMENT  for QEMU
#   -a ARGUMENT  for the kernel
#   -e KEY=VALUE what the first module must report after shutdown
#   -i TEXT      an error message that the command provokes on purpose
#   -o DIRECTORY for logs; the x86 guest has it as /run/out, and its "firmware" as /lib/firmware.
#                Its "control" is the simulator's socket, for EDIP_SIM on the host.
#   -2 COMMAND   boot again after the first command, over the same running modules
#   -K COMMAND   kill the VM at a random moment after it has printed "edip-guest: kill me",
#                and then run that on the host, where "sim" reaches the simulator
#   -R           end with a reboot, not a power-off
#   -t SECONDS   limit on the guest's idle time, and on its processor time; default 300
#
# It fails if the command fails, the kernel warns or the simulator objects.
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=selftests/vm/firmware.sh
. "$RIG/firmware.sh"

kernel=6.12-amd64 bus=uart baud='' limit=300 window='' second='' after_kill='' ending=poweroff out=$BUILD/vm/last
pacing=(--unpaced) relay_properties=() qemu=() kernel_arguments=() sim=() expected=() intended=() panels=()
while getopts k:b:r:pl:x:wf:q:a:e:i:o:Rt:2:K: option; do
	case $option in
	k) kernel=$OPTARG ;;
	b) bus=$OPTARG ;;
	r) baud=$OPTARG ;;
	p) pacing=() ;;
	l) sim+=(--line "$OPTARG") ;;
	x) relay_properties+=("$OPTARG") ;;
	q) qemu+=("$OPTARG") ;;
	a) kernel_arguments+=("$OPTARG") ;;
	w) window=1 ;;
	f) sim+=(--film "$OPTARG") ;;
	e) expected+=("$OPTARG") ;;
	i) intended+=(-e "$OPTARG") ;;
	o) out=$OPTARG ;;
	2) second=$OPTARG ;;
	K) after_kill=$OPTARG ;;
	R) ending=reboot ;;
	t) limit=$OPTARG ;;
	*) exit 2 ;;
	esac
done
shift $((OPTIND - 1))
while [ $# -gt 0 ] && [ "$1" != -- ]; do
	panels+=("$1")
	shift
done
[ $# -eq 2 ] || die "usage: run.sh [OPTION...] PANEL... -- COMMAND"
[ -n "$baud" ] || { [[ ${panels[*]} == *elabel20* ]] && baud=115200 || baud=230400; }

mkdir -p "$out/initramfs"
out=$(realpath "$out")
sockets=$(mktemp -d)
sim_pid=''
trap '[ -z "$sim_pid" ] || kill "$sim_pid" 2>/dev/null; rm -rf "$sockets" "$out/control"' EXIT
ln -sfn "$sockets/control" "$out/control"

add_port() {
	qemu+=(-chardev "socket,id=$1,path=$sockets/$2" -device "virtserialport,chardev=$1,name=$1")
}

start_simulator() {
	local i spec

	sim+=("${pacing[@]}" --baud "$baud" --relay "$sockets/relay" --png "$out/panel.png")
	case $bus in
	uart | rs485 | none) sim+=(--socket "$sockets/uart") ;;
	usb) sim+=(--pty "$sockets/uart") ;;
	spi | i2c) sim+=(--bus "$bus") ;;
	*) die "unknown bus '$bus': use uart, rs485, usb, spi or i2c" ;;
	esac
	if [ -n "$window" ]; then
		sim+=(--window --keys-to "$sockets/qmp")
		qemu+=(-qmp "unix:$sockets/qmp,server=on,wait=off")
	fi
	# The guest tells the panels apart by their project names.
	for i in "${!panels[@]}"; do
		read_panel "$i"
		case $bus in uart | usb | none) address=7 ;; esac
		spec=${panels[i]%%+*}
		sim+=("${spec%%,*},strict${spec#"${spec%%,*}"},address=$address,project=$((i + 1))")
	done
	"$BUILD/edip-sim" --control "$sockets/control" "${sim[@]}" 2>"$out/simulator.log" &
	sim_pid=$!
	until [ -S "$sockets/relay" ] && [ -S "$sockets/control" ] && [[ $bus == ?[p2]? || -e $sockets/uart ]]; do
		kill -0 "$sim_pid" 2>/dev/null || die "$(cat "$out/simulator.log")"
		sleep 0.05
	done
}

reconnect_option() {
	if qemu-system-x86_64 -help | grep reconnect-ms >/dev/null; then echo reconnect-ms=1000; else echo reconnect=1; fi
}

describe_machine() {
	local uart=(-serial "unix:$sockets/uart")

	qemu=(-device virtio-serial-pci "${qemu[@]}")
	add_port edip-sim control
	if [[ $kernel == *-arm* ]]; then
		machine=(qemu-system-aarch64 -M virt -cpu cortex-a53)
		[[ $kernel == *-arm64 ]] || machine=(qemu-system-arm -M "virt,highmem=off" -cpu cortex-a15)
		machine+=(-m 512 -smp "${EDIP_CPUS:-1}")
		write_device_tree
		guest=$BUILD/guest-${kernel##*-}
		qemu=("${machine[@]}" -dtb "$out/panels.dtb" "${uart[@]}"
			-chardev "stdio,id=console,signal=on" -device "pci-serial,chardev=console" "${qemu[@]}")
		return
	fi

	[ "$(uname -m)" = x86_64 ] || die "the x86 guest runs this machine's own programs, so it needs an x86-64 host"
	write_acpi
	[[ $bus != ?[p2]? && ${panels[*]} != *+sbuf* && ${panels[*]} != *+reset* ]] ||
		add_port edip-relay-port relay
	case $bus in
	spi | i2c) uart=() ;;
	usb)
		uart=(-device qemu-xhci -chardev "serial,id=ftdi,path=$(readlink "$sockets/uart")"
			-device "usb-serial,id=adapter,chardev=ftdi" -monitor "unix:$sockets/monitor,server=on,wait=off")
		qemu+=(-chardev "socket,id=qemu-monitor,path=$sockets/monitor,$(reconnect_option)"
			-device "virtserialport,chardev=qemu-monitor,name=qemu-monitor")
		;;
	esac
	# A PC's UART stops at 115200, and Linux then sets 9600. Make that divisor mean 230400.
	[ "$baud" != 230400 ] || qemu+=(-global serial.baudbase=2764800)
	guest=$BUILD/guest-x86
	qemu=(qemu-system-x86_64 -M pc -m "${EDIP_MEMORY:-1024}" -smp "${EDIP_CPUS:-1}" -serial stdio
		"${uart[@]}" -acpitable "file=$out/panels.aml" "${qemu[@]}"
		-virtfs "local,path=${out//,/,,},mount_tag=out,security_model=none")
}

boot() {
	local dir=$BUILD/kernel/$kernel${EDIP_VARIANT:+-$EDIP_VARIANT}
	local arguments='mitigations=off cryptomgr.notests'

	# With the sanitisers, QEMU's interrupt routing method would take 30 s for each PCI device.
	[ "$kernel" != debug-amd64 ] || arguments=acpi=noirq
	printf '%s\n' "$1" >"$out/initramfs/command"
	printf 'export %s=%q\n' TOP "$TOP" BUILD "$BUILD" CACHE "$CACHE" GUEST "$guest" \
		EDIP_BAUD "$baud" EDIP_BUS "$bus" EDIP_ENDING "$ending" EDIP_LIMIT "$limit" EDIP_HOST_OUT "$out" \
		EDIP_PROJECTS_DIR "${EDIP_PROJECTS_DIR:-}" \
		EDIP_ROOT "${EDIP_ROOT:-}" EDIP_PTY "$(readlink "$sockets/uart")" EDIP_SLOW "${EDIP_SLOW:-1}" >"$out/initramfs/settings"
	(cat "$dir/base.cpio" && cd "$out/initramfs" && find . | cpio --quiet -o -H newc) >"$sockets/initrd"
	# The VM ends with the simulator, as when its window is closed.
	(tail --pid="$sim_pid" -s 0.2 -f /dev/null && [ -s "$sockets/pid" ] && kill "$(cat "$sockets/pid")") \
		>/dev/null 2>&1 &
	# Neither limit depends on how busy the host is. The clock is for a guest that has frozen.
	timeout --foreground $((20 * limit)) prlimit --cpu=$((2 * limit * ${EDIP_CPUS:-1})) "${qemu[@]}" \
		-pidfile "$sockets/pid" -nodefaults -display none -no-reboot \
		-kernel "$CACHE/$kernel/vmlinuz" -initrd "$sockets/initrd" \
		-append "console=ttyS0 loglevel=5 panic=-1 $arguments ${kernel_arguments[*]}" \
		-virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
		</dev/null | sed -u 's/\r$//' | tee "$out/console.log"
}

kill_when_asked() {
	until grep -qs '^edip-guest: kill me$' "$out/console.log"; do
		kill -0 "$sim_pid" 2>/dev/null || return
		sleep 0.05
	done
	sleep "$((RANDOM % 3)).$((RANDOM % 1000))"
	kill -KILL "$(cat "$sockets/pid")"
}

# Prints what went wrong, if anything did.
find_trouble() {
	local pair

	if [ -n "$after_kill" ]; then
		grep -q '^edip-guest: kill me$' "$out/console.log" || echo "the guest never asked to be killed"
		EDIP_SIM=$sockets/control PATH=$BUILD/guest-x86:$PATH bash -ec "$after_kill" >&2 ||
			echo "the check after the kill failed"
	else
		grep -q '^edip-guest: exit 0$' "$out/console.log" || echo "the guest's command failed"
		grep -qE 'reboot: (Power down|Restarting system)' "$out/console.log" || echo "the guest did not shut down"
	fi
	grep -aE 'WARNING:|BUG:|Oops|Call [Tt]race|UBSAN|\*ERROR\*|unreferenced object|needs updating' "$out/console.log" |
		grep -vF -f /dev/null "${intended[@]}" || true
	# A cause that the scenario has not brought about. Hum and lateness are told by their timing,
	# which a starved emulator spoils, so the host's tests check those two in virtual time.
	grep -aE 'answers are garbled|lose their first byte|monochrome' "$out/console.log" |
		grep -vF -f /dev/null "${intended[@]}" || true
	for pair in "${expected[@]}"; do
		[ "$(EDIP_SIM=$sockets/control "$BUILD/guest-x86/sim" get "${pair%=*}")" = "${pair#*=}" ] ||
			echo "after shutdown, the module does not have $pair"
	done
}

start_simulator
describe_machine
if [ -n "$after_kill" ]; then
	rm -f "$out/console.log"
	kill_when_asked &
fi
boot "$2" || true
trouble=$(find_trouble)
if [ -n "$second" ]; then
	boot "$second" || true
	trouble+=$(find_trouble)
fi
kill "$sim_pid" 2>/dev/null || true
wait "$sim_pid" || trouble+=$'\n'$(cat "$out/simulator.log")
sim_pid=''
[ -z "$trouble" ] || die "$trouble"
