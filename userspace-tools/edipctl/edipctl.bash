# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for edipctl

_edipctl() {
	local word=${COMP_WORDS[COMP_CWORD]} words=''
	local commands='list info attach screen send text macro monitor beep play calibrate screenshot
		show convert flash copy selftest sync compile inspect unpack record learn estimate tune
		setup trace report'
	local earlier command=''

	for earlier in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		[[ -n $command || " ${commands//[[:space:]]/ } " != *" $earlier "* ]] || command=$earlier
	done

	case ${COMP_WORDS[COMP_CWORD - 1]},$word in
	-d,* | --device,*) words=$({ ls /sys/class/edip && cat /sys/class/edip/*/device/../edip_name; } 2>/dev/null) ;;
	-f,* | --file,* | -o,* | --output,* | --base,*) ;;
	--model,*) words='ediptft32 ediptft43 ediptft57 ediptft70 elabel20' ;;
	--rotation,*) words='0 90 180 270' ;;
	--baud,*) words='1200 2400 4800 9600 19200 38400 57600 115200 230400' ;;
	*,-*)
		words='--device --json --file --encoding --model --count --picture --dither --baud
			--rotation --native --touch --ldisc --output --unconfirmed --seconds --all --timeout --fit
			--fps --failsafe --base --size --firmware --boot --yes --force --if-different --undo --help'
		;;
	screen,*) words='linux native' ;;
	setup,*) words='uart rs485 spi i2c i2c-gpio' ;;
	macro,*) words='normal touch port bit matrix process analog menu' ;;
	calibrate,*) words='touch analog' ;;
	*) [ -n "$command" ] || words=$commands ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _edipctl edipctl
