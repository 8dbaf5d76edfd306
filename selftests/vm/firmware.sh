# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2028
# Describes the panels of run.sh to the guest: in ACPI on x86, in the device
# tree on ARM.

# Prints a property's value among the words "NAME[=VALUE]", or fails.
word_value() {
	local name=$1 word

	shift
	for word; do
		[ "${word%%=*}" != "$name" ] || { echo "${word#*=}" && return; }
	done
	return 1
}

# Sets model, address, mode and properties for panel number $1.
read_panel() {
	local spec=${panels[$1]} settings

	IFS=+ read -ra properties <<<"$spec"
	IFS=, read -ra settings <<<"${properties[0]}"
	properties=("${properties[@]:1}")
	model=$(word_value declared "${properties[@]}") || model=${settings[0]}
	address=$(word_value address "${settings[@]}") || address=$1
	mode=$(word_value spi_mode "${settings[@]}") || mode=3
	mode=$(word_value mode "${properties[@]}" || echo "$mode")
	[ "$bus" != i2c ] || address=$(word_value address "${settings[@]}") || address=$((0x6f - $1))
}

# The properties that are not the rig's own words
device_properties() {
	local word

	for word in "${properties[@]}"; do
		case ${word%%=*} in
		declared | mode | max-hz | sbuf | reset) ;;
		*) echo "$word" ;;
		esac
	done
}

# Each word is NAME, NAME=NUMBER or NAME=NUMBER:NUMBER...
acpi_properties() {
	local word value

	for word; do
		value=${word#*=}
		[ "$value" != "$word" ] || value=1
		[[ $value != *:* ]] || value="Package () { ${value//:/, } }"
		echo "Package () { \"${word%%=*}\", $value },"
	done
}

acpi_dsd() {
	echo "ToUUID (\"daffd814-6eba-4d8c-8a91-bc9bbf4aa301\"), Package () { $1 }"
}

acpi_panel_properties() {
	local words

	mapfile -t words < <(device_properties)
	echo "Package () { \"compatible\", \"displayvisions,$model\" }, $(acpi_properties "${words[@]}" "$@")"
}

acpi_bus() {
	local polarity=(Low High) phase=(First Second)

	case $bus in
	spi)
		echo "SpiSerialBusV2 ($address, PolarityLow, FourWireMode, 8, ControllerInitiated,
			$(word_value max-hz "${properties[@]}" max-hz=3000000),
			ClockPolarity${polarity[mode / 2]}, ClockPhase${phase[mode % 2]}, \"\\\\_SB.RLAY\")"
		;;
	i2c) echo "I2cSerialBusV2 ($address, , $(word_value clock-frequency "${relay_properties[@]}" clock-frequency=100000), , \"\\\\_SB.RLAY\")" ;;
	*) echo "UartSerialBusV2 ($baud, , , 0, , , FlowControlNone, 64, 64, \"\\\\_SB.PCI0.S08.COM2\")" ;;
	esac
}

acpi_panel() {
	local pins='' reset='' count=0 speed=()

	read_panel "$1"
	if word_value sbuf "${properties[@]}" >/dev/null; then
		pins="GpioInt (Level, ActiveLow, Exclusive, PullDefault, 0, \"\\\\_SB.RLAY\") { $1 }"
		count=1
	fi
	if word_value reset "${properties[@]}" >/dev/null; then
		pins+=" GpioIo (Exclusive, PullDefault, , , , \"\\\\_SB.RLAY\") { $((16 + $1)) }"
		reset="Package () { \"reset-gpios\", Package () { \\_SB.PNL$1, $count, 0, 1 } }"
	fi
	[ "$bus" != uart ] || speed=("current-speed=$baud")
	echo "Device (PNL$1) { Name (_HID, \"PRP0001\") Name (_UID, $1)
		Name (_CRS, ResourceTemplate () { $(acpi_bus) $pins })
		Name (_DSD, Package () { $(acpi_dsd "$(acpi_panel_properties "${speed[@]}") $reset") }) }"
}

acpi_rs485() {
	local i children=''

	echo "Device (LINE) { Name (_HID, \"PRP0001\") Name (_CRS, ResourceTemplate () { $(acpi_bus) })"
	for i in "${!panels[@]}"; do
		read_panel "$i"
		children+="Package () { \"display@$address\", \"PNL$i\" },"
		echo "Name (PNL$i, Package () { $(acpi_dsd "$(acpi_panel_properties "reg=$address")") })"
	done
	echo "Name (_DSD, Package () { $(acpi_dsd "Package () { \"compatible\", \"displayvisions,edip-rs485\" },
			$(acpi_properties "current-speed=$baud")"),
		ToUUID (\"dbb8e3e6-5886-4ba6-8795-1319f52a966b\"), Package () { $children } }) }"
}

write_acpi() {
	local i

	{
		echo 'DefinitionBlock ("", "SSDT", 2, "EDIP", "PANELS", 1) { Scope (\_SB) {'
		echo "Device (RLAY) { Name (_HID, \"PRP0001\") Name (_UID, 99) Name (_DSD, Package () {
			$(acpi_dsd "Package () { \"compatible\", \"edip-test-relay\" },
				$(acpi_properties "${relay_properties[@]}" clock-frequency=100000)") }) }"
		case $bus in
		usb | none) ;;
		rs485) acpi_rs485 ;;
		*) for i in "${!panels[@]}"; do acpi_panel "$i"; done ;;
		esac
		echo '} }'
	} >"$out/panels.asl"
	iasl -p "$out/panels" "$out/panels.asl" >"$out/iasl.log" || die "$(cat "$out/iasl.log")"
}

dt_panel() {
	local word value

	echo "compatible = \"displayvisions,$model\"; gpio-controller; #gpio-cells = <2>;"
	for word in $(device_properties); do
		value=${word#*=}
		[ "$value" = "$word" ] && echo "$word;" || echo "${word%%=*} = <${value//:/ }>;"
	done
}

# The first panel's OUT1 is an LED, and its IN1 a key unless it has a keypad.
write_device_tree() {
	local i

	"${machine[@]}" -M "dumpdtb=$out/virt.dtb" -nodefaults 2>/dev/null
	{
		dtc -q -I dtb "$out/virt.dtb" | grep -v stdout-path
		echo '&{/pl011@9000000} {'
		if [ "$bus" = rs485 ]; then
			echo "displays { compatible = \"displayvisions,edip-rs485\"; current-speed = <$baud>;
				#address-cells = <1>; #size-cells = <0>;"
			for i in "${!panels[@]}"; do
				read_panel "$i"
				printf 'panel%d: display@%x { reg = <%d>; %s };\n' "$i" "$address" "$address" "$(dt_panel)"
			done
			echo '}; };'
		else
			read_panel 0
			echo "panel0: display { current-speed = <$baud>; vdd-supply = <&supply>; $(dt_panel) }; };"
		fi
		echo '/ { supply: regulator { compatible = "regulator-fixed"; regulator-name = "panel"; };
			leds { compatible = "gpio-leds"; led { label = "out1"; gpios = <&panel0 0 0>; }; }; };'
		[[ ${panels[0]} == *keypad* ]] ||
			echo '/ { keys { compatible = "gpio-keys"; key { linux,code = <59>; gpios = <&panel0 8 1>; }; }; };'
	} | dtc -q -O dtb -o "$out/panels.dtb"
}
