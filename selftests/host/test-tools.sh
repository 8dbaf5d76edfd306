#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What edipctl and edip-sim do without a kernel.
# shellcheck source=selftests/host/lib.sh
. "$(dirname "$0")/lib.sh"

clean=$'#ZL 10,10,"Grüße €"\n#GD 0,0,479,271\n#X 5\n'
bytes='1b 5a 4c 0a 00 0a 00 47 72 81 e1 65 20 80 00 1b 47 44 00 00 00 00 df 01 0f 01 1b 58 05'

compile() {
	edipctl send --model ediptft43 "$@"
}

untidy_command_files_give_the_same_bytes() {
	printf '%s' "$clean" >clean.kmc
	sed 's/$/\r/' clean.kmc >crlf.kmc
	tr '\n' '\r' <clean.kmc >cr.kmc
	printf '\xef\xbb\xbf%s\x1a' "$clean" >bom.kmc
	for encoding in UTF-16 UTF-16LE UTF-16BE UTF-32; do
		iconv -f UTF-8 -t "$encoding" crlf.kmc >"$encoding.kmc"
	done
	# shellcheck disable=SC2016
	printf '; a "title" #DL\n\n\t#zl  10 , 10  "Grüße €" ; why\n #gd0,0,$1df,0x10f,#x5' >loose.kmc
	for file in *.kmc; do
		prints "$bytes" compile -f "$file"
	done
	prints "$bytes" compile -f - <clean.kmc

	iconv -f UTF-8 -t WINDOWS-1252 clean.kmc >legacy.txt
	fails 2 'legacy.txt:1: byte 0xfc is not UTF-8; name the encoding' compile -f legacy.txt
	prints "$bytes" compile -f legacy.txt --encoding windows-1252
}

errors_name_their_line_and_column() {
	while IFS='|' read -r commands message; do
		printf '#DL\n%s\n' "$commands" >bad.kmc
		fails 2 "bad.kmc:2:$message" compile -f bad.kmc
	done <<-'EOF'
	#GD 0,0,1|10: #GD needs more parameters
	#GP 1,2,3|9: #GP has too many parameters
	#YH 256|5: 256 is more than 255
	#YH -1|5: expected a number
	#YH 1.5|6: expected a comma
	#GP 480,0|1: #GP reaches off the 480x272 screen
	#CB|1: the eDIPTFT43 with firmware 9.9 has no command #CB
	#ZL 1,1,"ü|9: the text has no closing quote
	#ZL 1,1,"ü☃"|11: the module's fonts have no character U+2603
	#ZL 1,1,“a”|9: text must be in straight double quotes
	#ZL 1,1,"a",13,27,"YW"|1: the text of #ZL must not hold NUL, CR or LF
	#UL 0,0,{4731}|1: #UL has no valid G16 image
	Macro: 1|1: expected a command
	EOF
	yes '#GD 0,0,1,1' | head -n 6000 >long.kmc
	fails 2 'long.kmc:5958:1: the commands exceed the limit of 65536 bytes' compile -f long.kmc
}

images_survive_a_trip_through_g16() {
	for picture in console epaper x; do
		edipctl convert "$TOP/Documentation/images/$picture.png" first.g16
		edipctl convert first.g16 back.png
		edipctl convert back.png second.G16
		cmp first.g16 second.G16
	done
	printf 'BM:\0\0\0\0\0\0\0\066\0\0\0(\0\0\0\1\0\0\0\1\0\0\0\1\0\030%025d\0\0\377\0' 0 | tr 0 '\0' >red.bmp
	[[ $(compile '#UL 3,4,<red.bmp>') == '1b 55 4c 03 00 04 00 47 31 36 04 '*' 00 f8 '* ]]
}

the_vendors_files_convert() {
	for file in "$EDIP_G16_DIR"/*.G16; do
		for picture in 0 9; do
			edipctl convert --picture "$picture" "$file" "$picture.png"
		done
		fails 1 differ cmp 0.png 9.png
		fails 2 'has pictures 0 to 9 only' edipctl convert --picture 10 "$file" 10.png
	done
}

bad_images_are_refused_and_nothing_is_lost() {
	edipctl convert "$TOP/Documentation/images/console.png" good.g16
	head -c 100 good.g16 >short.g16
	head -c 200 "$TOP/Documentation/images/console.png" >short.png
	printf '\033UL\0\0\0\0G16\1\0\0\0\0\3\0\0\0\020\0\020\0\020\0\020\036\0\0\0' >huge.g16
	truncate -s 17M huge.png
	echo kept >out.png
	fails 2 'cut short' edipctl convert short.g16 out.png
	fails 2 'damaged' edipctl convert short.png out.png
	fails 2 'limit of 1024x1024' edipctl convert huge.g16 out.png
	fails 2 'limit of 16 MiB' edipctl convert huge.png out.png
	fails 2 'not a PNG' edipctl convert out.png out.png
	fails 2 'must end in' edipctl convert good.g16 out.gif
	prints kept cat out.png
}

the_simulator_serves_a_pty_and_fails_a_bad_host() {
	local status=0

	export EDIP_SIM=$PWD/control
	edip-sim --pty line --control control --png last.png ediptft32 2>report &
	eventually test -S control
	stty -F line 115200
	printf '\021\004\033DF\003\275' >line
	eventually prints $((0xf800)) sim pixel 100 100
	printf '\021\003\033QQ\321' >line
	eventually prints 1 sim get errors
	fails 1 "'1O' is not a number" sim touch down 1O 5
	fails 1 "'0x100000000' is not a number" sim inputs 0x100000000
	fails 2 "takes a number, not '115k'" edip-sim --baud 115k
	sim quit
	wait $! || status=$?
	[ "$status" = 1 ]
	grep -q 'unknown command ESC 0x51 0x51' report
	edipctl convert last.png last.g16
}

tests=(untidy_command_files_give_the_same_bytes errors_name_their_line_and_column
	images_survive_a_trip_through_g16 bad_images_are_refused_and_nothing_is_lost
	the_simulator_serves_a_pty_and_fails_a_bad_host the_vendors_files_convert)
[ -d "${EDIP_G16_DIR:-}" ] || skip_reasons[the_vendors_files_convert]="the vendor's G16 files are not in EDIP_G16_DIR"
run_tests "${tests[@]}"
