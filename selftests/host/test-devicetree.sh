#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The bindings, their examples and the overlays, under dt-schema.
# shellcheck source=selftests/host/lib.sh
. "$(dirname "$0")/lib.sh"

# dt-schema belongs to Debian's Python.
PATH=/usr/bin:$PATH
if ! command -v dt-validate >/dev/null; then
	"$RIG/fetch.sh" dt-schema
	export PYTHONPATH=$CACHE/dt-schema/root/usr/lib/python3/dist-packages PYTHONWARNINGS=ignore
	PATH=$CACHE/dt-schema/root/usr/bin:$PATH
fi
bindings=$TOP/Documentation/devicetree/bindings
kernel=$CACHE/scripts

mkdir schemas
cp -r "$bindings/display" schemas
(cd "$kernel/Documentation/devicetree/bindings" &&
	cp --parents input/touchscreen/touchscreen.yaml spi/*peripheral-props.yaml "$scratch/schemas")

# Prints the complaints about our nodes. The tools always exit with 0.
validate() {
	[ -e schema.json ] || dt-mk-schema -j schemas >schema.json
	dt-validate -s schema.json -l displayvisions "$1" 2>&1
}

the_bindings_pass() {
	prints '' eval "dt-doc-validate -u schemas schemas/display 2>&1"
}

their_examples_validate() {
	for binding in "$bindings"/display/*.yaml; do
		dt-extract-example "$binding" | cpp -nostdinc -undef -x assembler-with-cpp -I "$kernel/include" |
			dtc -q -o example.dtb
		prints '' validate example.dtb
	done
}

# A board with the labels that the overlays need
write_board() {
	dtc -q -@ -o board.dtb <<-'EOF'
	/dts-v1/;
	/ {
		gpio: gpio { gpio-controller; #gpio-cells = <2>; interrupt-controller; #interrupt-cells = <2>; };
		am33xx_pinmux: pinmux { };
		uart0: serial-0 { };
		uart4: serial-4 { };
		i2c1: i2c { };
		spi0: spi { spidev0: spidev { }; };
	};
	EOF
}

every_overlay_applies_and_validates() {
	local count=0

	write_board
	for overlay in "$TOP"/dts/*.dts; do
		# With the optional pins switched on, as the Raspberry Pi's firmware does on request
		sed '/^\/include\//{r '"$TOP"'/dts/edip-rpi.dtsi
			d}' "$overlay" | sed 's/__dormant__/__overlay__/' | dtc -q -@ -o overlay.dtbo
		# That firmware drops a fragment's own phandle, where libfdt would copy it to the target.
		for fragment in $(fdtget -l overlay.dtbo / | grep fragment); do
			fdtput -d overlay.dtbo "/$fragment/__overlay__" phandle 2>/dev/null || true
		done
		fdtoverlay -i board.dtb -o applied.dtb overlay.dtbo
		dtc -q -I dtb applied.dtb | grep -q 'displayvisions,ediptft43'
		prints '' validate applied.dtb
		count=$((count + 1))
	done
	[ "$count" -ge 5 ]
}

# The Raspberry Pi's firmware renames a node after its address, and merges nodes of one name.
no_address_can_rename_a_node_onto_another() {
	prints '' eval "grep -o '[a-z-]*@[0-9]* {' '$TOP/dts/edip-rpi-rs485.dts' | sed 's/@.*//' | sort | uniq -d"
}

the_optional_pins_get_pull_ups() {
	local overlay=$BUILD/overlays/edip-rpi-uart.dtbo

	prints 2 fdtget "$overlay" /fragment@102/__dormant__/edip-sbuf brcm,pull
	[ $(($(fdtget "$overlay" /fragment@101/__dormant__ reset-gpios | cut -d' ' -f3) & 0x10)) != 0 ]
}

wrong_nodes_do_not_validate() {
	for property in 'rotation = <45>' 'current-speed = <1200>' 'displayvisions,dither' 'colour = <1>' \
		'displayvisions,safe-outputs = <0 2>' 'displayvisions,failsafe-macro = <1>' \
		'displayvisions,failsafe-macro = <1 100>' 'displayvisions,key-release' \
		'displayvisions,output-timeout-ms = <1000>'; do
		echo "/dts-v1/; / { display { compatible = \"displayvisions,ediptft43\"; $property; }; };" |
			dtc -q -o wrong.dtb
		validate wrong.dtb | grep -q display
	done
}

run_tests the_bindings_pass their_examples_validate every_overlay_applies_and_validates \
	no_address_can_rename_a_node_onto_another the_optional_pins_get_pull_ups wrong_nodes_do_not_validate
