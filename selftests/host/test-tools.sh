#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What edipctl and edip-sim do without a kernel.
# shellcheck source=selftests/host/lib.sh
. "$(dirname "$0")/lib.sh"

images_survive_a_trip_through_g16() {
	for picture in console epaper x; do
		edipctl convert "$TOP/Documentation/images/$picture.png" first.g16
		edipctl convert first.g16 back.png
		edipctl convert back.png second.G16
		cmp first.g16 second.G16
	done
	printf 'BM:\0\0\0\0\0\0\0\066\0\0\0(\0\0\0\1\0\0\0\1\0\0\0\1\0\030%025d\0\0\377\0' 0 | tr 0 '\0' >red.bmp
	[[ $(edipctl send --model ediptft43 '#UL 3,4,<red.bmp>') == '1b 55 4c 03 00 04 00 47 31 36 04 '*' 00 f8 '* ]]
}

# Prints a picture's size, and its top left and bottom right pixels in RGB565's steps.
corners() {
	gm convert "$1" -depth 8 rgb:- | od -An -v -tu1 -w3 | sed -n '1p;$p' |
		awk -v size="$(gm identify -format %wx%h "$1")" \
			'{ size = size " " int($1 / 128) int($2 / 128) int($3 / 128) } END { print size }'
}

every_format_is_read() {
	local head='BM\0\0\0\0\0\0\0\0\076\0\0\0(\0\0\0\2\0\0\0\1\0\0\0\1\0' rest='\0\0\0\0\0\0\0\0\0\0\0\0\2\0\0\0\0\0\0\0'
	local palette='\0\0\377\0\377\0\0\0'

	gm convert -size 8x8 xc:red -fill blue -draw 'rectangle 4,0 7,7' source.png
	for file in a.gif a.tga a.jpg a.bmp; do
		gm convert source.png -sampling-factor 1x1 "$file"
		edipctl convert "$file" out.png
		prints '8x8 100 001' corners out.png
	done
	# RLE, and 16 and 24 bits with a palette that nothing uses
	for pixels in '\010\0\1\0\0\0|\1\0\1\1\0\1' '\020\0\0\0\0\0|\0\174\037\0' '\030\0\0\0\0\0|\0\0\377\377\0\0\0\0'; do
		printf '%b' "$head${pixels%|*}$rest$palette${pixels#*|}" >odd.bmp
		edipctl convert odd.bmp out.png
		prints '2x1 100 001' corners out.png
	done
}

a_photograph_is_turned_and_fitted() {
	gm convert -size 4000x3000 xc:red -fill blue -draw 'rectangle 0,1500 3999,2999' plain.jpg
	# EXIF orientation 6: turn it clockwise.
	{
		printf '\xff\xd8\xff\xe1\0\042Exif\0\0MM\0*\0\0\0\010\0\1\1\022\0\3\0\0\0\1\0\6\0\0\0\0\0\0'
		tail -c +3 plain.jpg
	} >phone.jpg
	edipctl convert --fit --model ediptft43 phone.jpg out.png
	prints '204x272 001 100' corners out.png
	edipctl convert --fit 100x100 plain.jpg out.png
	prints '100x75 100 001' corners out.png
	fails 2 "convert --fit" edipctl convert plain.jpg out.g16
	# The header alone makes a progressive JPEG too large.
	gm convert -size 16x16 gradient:red-blue -interlace line -sampling-factor 1x1 small.jpg
	edipctl convert --fit 100x100 small.jpg out.png
	perl -0777 -pe 's/(\xff\xc2\0\x11\x08)..../$1 . pack "nn", 6000, 8000/se' small.jpg >large.jpg
	fails 2 'too large for a progressive JPEG' edipctl convert --fit 100x100 large.jpg out.png
	head -c -20 small.jpg >cut.jpg
	fails 2 'damaged or unsupported' edipctl convert --fit 100x100 cut.jpg out.png
	printf 'GIF89a\377\377\377\377\0\0\0,\0\0\0\0\377\377\377\377\0\2\1\0\0;' >huge.gif
	fails 2 huge.gif edipctl convert huge.gif out.png
}

the_simulators_macro_file_is_read_right() {
	# shellcheck disable=SC2016
	printf 'PowerOnMacro:\n#FP 17,$f8,%%0,0\n#DF 17\n#TC 0\n' >good.kmc
	edip-sim --png out.png ediptft32,macros=good.kmc 2>/dev/null
	prints '320x240 100 100' corners out.png
	for text in 'Macro: Name' $'Macro: 1\n#DF 2*16'; do
		echo "$text" >bad.kmc
		fails 2 'bad.kmc:' edip-sim --png out.png ediptft32,macros=bad.kmc
	done
}

a_saved_trace_is_put_into_words() {
	sed 's/^/ edip-1 [000] ..... 1.500000: edip_/' >saved <<-'EOF'
	packet: spi0.0 model=eDIPTFT43 kind=data payload=1b47440000d3ff09
	verdict: spi0.0 verdict=nak answer=21
	packet: spi0.0 model=eDIPTFT43 kind=data payload=1b47440000d3ff09
	verdict: spi0.0 verdict=ack answer=6
	packet: spi0.0 model=eDIPTFT43 kind=data payload=0009001b5a5468691b00
	verdict: spi0.0 verdict=ack answer=6
	packet: spi0.0 model=eDIPTFT43 kind=request payload=53
	verdict: spi0.0 verdict=garbled answer=248
	EOF
	prints '8 bytes: nak|8 bytes: ack|10 bytes: ack|#GD 0,-45,9,9|#ZT "hi",27|DC2 S (send what you have): garbled (0xf8)' \
		paste -sd'|' <(edipctl trace -f saved | cut -c23-)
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
	truncate -s 129M huge.png
	echo kept >out.png
	fails 2 'cut short' edipctl convert short.g16 out.png
	fails 2 'damaged' edipctl convert short.png out.png
	fails 2 'limit of 1024x1024' edipctl convert huge.g16 out.png
	fails 2 'limit of 128 MiB' edipctl convert huge.png out.png
	fails 2 'not a PNG' edipctl convert out.png other.png
	fails 2 'must end in' edipctl convert good.g16 out.gif
	prints kept cat out.png
}

the_simulator_serves_a_pty_and_fails_a_bad_host() {
	local status=0

	export EDIP_SIM=$PWD/control
	edip-sim --pty line --control control --png last.png ediptft32,strict 2>report &
	eventually test -S control
	stty -F line 115200
	printf '\021\004\033DF\003\275' >line
	eventually prints $((0xf800)) sim pixel 100 100
	# Terminal text without an end, and then a blue screen
	sim feed 1b5a5468691b444602
	eventually prints 31 sim pixel 100 100
	sim set endless_zt 1
	sim feed 1b5a5468691b44460300
	prints 31 sim pixel 100 100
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

# shellcheck disable=SC2016
the_simulator_serves_a_second_client_and_forgets_half_a_request() {
	local client='use IO::Socket::UNIX; my $s = IO::Socket::UNIX->new("shared") or die;
		print $s "get err"; open(my $f, ">", "connected"); sleep 600'

	export EDIP_SIM=$PWD/shared
	edip-sim --control shared 2>/dev/null &
	eventually test -S shared
	perl -e "$client" &
	eventually test -e connected
	prints 0 timeout 60 sim get errors
	kill $!
	wait $! || true
	prints 0 sim get errors
	prints 0 sim get errors
	sim quit
}

tests=(every_format_is_read a_photograph_is_turned_and_fitted the_simulators_macro_file_is_read_right
	a_saved_trace_is_put_into_words the_simulator_serves_a_second_client_and_forgets_half_a_request
	images_survive_a_trip_through_g16 bad_images_are_refused_and_nothing_is_lost
	the_simulator_serves_a_pty_and_fails_a_bad_host the_vendors_files_convert)
[ -d "${EDIP_G16_DIR:-}" ] || skip_reasons[the_vendors_files_convert]="the vendor's G16 files are not in EDIP_G16_DIR"
run_tests "${tests[@]}"
