#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The project language, as "edipctl send" shows it.
# shellcheck disable=SC2016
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
	prints "$bytes" compile -f legacy.txt
	fails 2 'legacy.txt:1: byte 0xfc is not utf-8' compile -f legacy.txt --encoding utf-8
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
	#YH -1|5: -1 is less than 0
	#YH 1.5|6: expected a comma
	#GP 65536,0|5: 65536 is more than 65535
	#GP Left,0|5: LEFT is not defined
	#YH 1/0|6: division by zero
	#YH (1|7: expected )
	#YH 1<<31|6: the value does not fit in 32 bits
	#YH SQRT(4)|5: there is no function SQRT
	#ZT !A!|5: !A! is not defined
	#ZT "■"|6: the module's fonts have no character U+25A0
	Include <none.kmi>|9: none.kmi: no such file
	#CB|1: the eDIPTFT43 with firmware 9.9 has no command #CB
	#ZL 1,1,"ü|9: the text has no closing quote
	#ZL 1,1,"ü☃"|11: the module's fonts have no character U+2603
	#ZL 1,1,“a”|9: text must be in straight quotes
	#ZL 1,1,"a",13,27,"YW"|1: the text of #ZL must not hold NUL, CR or LF
	#ZT "a",27,"YW",1,1|1: the text of #ZT must not hold ESC
	#UL 0,0,{4731}|1: #UL has no valid G16 image
	Macro: 1|1: expected a command
	EOF
	yes '#GD 0,0,1,1' | head -n 6000 >long.kmc
	fails 2 'long.kmc:5958:1: the commands exceed the limit of 65536 bytes' compile -f long.kmc
}

# Each line is a source, with / for a line end, then => and commands in plain notation.
same_as() {
	local line source

	while IFS= read -r line; do
		source=${line% => *}
		prints "$(compile "${line#* => }")" compile "${source// \/ /$'\n'}" || { echo "# $line" && false; }
	done
}

the_manuals_example_gives_its_bytes() {
	prints '1b 44 46 02 1b 46 5a 08 00 1b 5a 4c 0c 00 0a 00 46 00' \
		compile '#DF BLUE' '#FZ WHITE,TRANSPARENT' '#ZL 12,10,"F"'
	prints '1b 47 44 00 00 d3 ff e0 01 09 00 1b 5a 54 fe 20 00' compile '#GD 0,-45,480,9' $'#ZT "\u00b3\u00a0"'
}

numbers_and_constants() {
	same_as <<-'EOF'
	#GP $A3,%101 => #GP 163,5
	#AP '1',"A" => #AP 49,65
	#GP XMAX,ypixel => #GP 479,272
	#FZ Red,AIN2_LOWER_AIN1 #ZF FONT6x8 #UW W270 #MB P2_HI => #FZ 3,19 #ZF 2 #UW 3 #MB 10
	#GP 2+3*4,(2+3)*4 #GP -7/2,7-2-1 => #GP 14,20 #GP -3,4
	#GP 1<<4|1,255>>1&12^1 => #GP 17,13
	x=5 / #GP x++,++X / #GP x--,--x => #GP 5,7 #GP 7,5
	x=5 / x+=x+1 / x*=2 / x-=2 / x/=4 / x<<=2 / x>>=1 / x|=1 / x&=7 / x^=8 / x++ / #YH x => #YH 12
	font=3 / stop = 4 / #GP font,stop => #GP 3,4
	#GP LO(258),HI(258) #GP MIN(3,1,2),MAX(3,1,9) #YH AVG(1,2,6) => #GP 2,1 #GP 1,9 #YH 3
	#GP SIN(300,100),COS(600,100) #YH TAN(450,7) => #GP 50,50 #YH 7
	#GP RANDOM(4,4),RANDOM(4,9,0) => #GP 4,4
	#GX 10,20,40,60 => #GX 10,3,20,40,60
	EOF
}

strings_and_code_tables() {
	same_as <<-'EOF'
	#ZL0,0 "Fran"135'ais' => #ZL 0,0,{4672616e87616973}
	#ZT "0=0;100=100" ; why => #ZT {303d303b3130303d313030}
	#ZT 'A'+1,'say "x"' => #ZT "Bsay ",34,"x",34
	!T! = "a",{62} / !U! = !T! 99 / #ZT !u!"d" => #ZT "abcd"
	#ZT !STR(7,0)!,!STR(-7,4)!,!STR(7,-3)!,!HEXSTR(255,3)!,!BINSTR(5,0)! => #ZT "7-007  70FF101"
	CodeTable: 2 / 'äx' = 1,$02 / #ZT "äxö" / CodeTable 0 / #ZT "ä" => #ZT 1,2,$f6 #ZT $e4
	#SB "ab",1 => #SB 97,98,1
	EOF
}

includes_are_found_as_windows_would() {
	mkdir -p Project/Sub Shared
	printf 'Left = 7\r\n' >Shared/Sizes.KMI
	printf 'include <..\\..\\shared\\sizes.kmi>\r\n' >Project/Sub/inner.kmi
	printf '%s\r\n' 'eDIPTFT43-A "x"' 'AutoScan: 1' 'COM1: 115200' 'USB: 230400, "eDIP Programmer"' \
		'RS485Adr: 7' VERIFY 'Include <..\default_constant.kmi>' \
		'INCLUDE <C:\Users\me\sub\Inner.kmi>' '#GP left,XMAX' >Project/main.kmc
	prints "$(compile '#GP 7,479')" compile -f Project/main.kmc
}

all_errors_are_listed_and_a_lost_command_is_warned_of() {
	printf '#QQ\n#DL\n#YH 300\n#GP 1\n' >bad.kmc
	prints 'bad.kmc:1:1 bad.kmc:3:5 bad.kmc:4:6' xargs < <(compile -f bad.kmc 2>&1 | grep -o 'bad.kmc:[0-9]*:[0-9]*')
	prints '1b 54 43 00' compile '#TC0;#DL' 2>warning
	grep -q '1:5: warning: ; starts a comment' warning
}

run_tests untidy_command_files_give_the_same_bytes errors_name_their_line_and_column \
	the_manuals_example_gives_its_bytes numbers_and_constants strings_and_code_tables \
	includes_are_found_as_windows_would all_errors_are_listed_and_a_lost_command_is_warned_of
