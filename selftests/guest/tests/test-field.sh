#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What a product's scripts do: splashes, labels and updates of the flash.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
cd /run || exit 1

# picture WIDTH HEIGHT: white on black in the top left corner, as picture.tga and picture.raw
picture() {
	perl -e '($w, $h) = @ARGV; open(T, ">picture.tga"); open(R, ">picture.raw");
		print T pack("C3x9v2C2", 0, 0, 2, $w, $h, 24, 32);
		for $y (1 .. $h) {
			$lit = $y <= 20 ? 40 : 0;
			print T "\xff" x (3 * $lit), "\0" x (3 * ($w - $lit));
			print R "\xff" x (2 * $lit), "\0" x (2 * ($w - $lit));
		}' "$@"
}

# project NAME [MACRO]: makes NAME.DF for this panel
project() {
	printf '%s-A "%s"\nPowerOnMacro: %s\n' "$(cat "/sys/class/edip/$device/model")" "$1" "${2:-#DL}" |
		edipctl compile - "$1.DF" &>/dev/null
}

a_shown_picture_is_turned_as_the_framebuffers_is() {
	local wanted

	use_panel "${EDIP_PANEL:-0}"
	echo 0 >/sys/class/vtconsole/vtcon1/bind
	IFS=, read -ra size <"/sys/class/graphics/$(basename "$(field framebuffer)")/virtual_size"
	picture "${size[@]}"
	test-fbdev written_pixels_appear >/dev/null
	cat picture.raw >"$(field framebuffer)"
	ctl sync
	wanted=$(sim sum)
	ctl send '#DF RED'
	ctl show picture.tga
	prints "$wanted" sim sum
	ctl screen linux
}

# refreshes COUNT COMMAND...
refreshes() {
	local before

	before=$(sim get refreshes)
	"${@:2}"
	prints $((before + $1)) sim get refreshes
}

a_label_is_refreshed_only_for_a_new_picture() {
	local shown

	use_panel "${EDIP_PANEL:-0}"
	picture 60 30
	ctl show picture.tga
	shown=$(sim sum)
	refreshes 0 ctl show picture.tga
	ctl sync
	eventually eval '! prints 0 sim get asleep'
	ctl beep
	refreshes 0 ctl show picture.tga
	refreshes 1 ctl show --force picture.tga

	ctl send '#DZ 0,0 #DL #DU'
	fails 4 'not on the screen' ctl sync
	refreshes 1 ctl show picture.tga
	prints "$shown" sim sum
	ctl screen linux
	ctl screen native
	fails 4 'not on the screen' ctl sync
}

# This module goes on with its commands while the paper still shows the old picture.
show_returns_when_the_refresh_has_ended() {
	local before

	use_panel "${EDIP_PANEL:-0}"
	sim set refresh_blocks 0
	before=$(sim sum)
	picture 80 50
	ctl show picture.tga
	[ "$(sim sum)" != "$before" ]
	sim set refresh_blocks 1
}

an_update_flashes_only_what_differs() {
	local stored

	use_panel 0
	project update
	prints "$(stat -c %s update.DF)" field sent ctl flash -y --if-different update.DF
	prints "$(field crc edipctl inspect update.DF)" field flash_crc ctl info
	stored=$(sim get flash_bytes)
	rm -r /lib/firmware/edip
	prints 0 field sent ctl flash -y --if-different update.DF
	prints "$stored" sim get flash_bytes
	cmp update.DF /lib/firmware/edip/*.df

	# The same name and size
	project update '#DI'
	prints "$(stat -c %s update.DF)" field sent ctl flash -y --if-different update.DF
}

a_copy_that_was_made_beforehand_serves_a_read_only_system() {
	local copy

	use_panel 0
	project image
	copy=$(field copy edipctl copy --firmware image/lib/firmware image.DF)
	mount -o bind,ro image image
	prints "$copy" field copy ctl flash --firmware image/lib/firmware image.DF 2>said
	umount image
	fails 1 '' grep warning said
}

# Prints the first and the last pixel that is not black.
lit_pixels() {
	perl -0777 -ne '@pixel = unpack("v*"); @lit = grep { $pixel[$_] } 0 .. $#pixel;
		print join(" to ", map { $_ % 480 . "," . int($_ / 480) } @lit[0, -1])' "$1"
}

# The module refuses data from its first block on, which holds the screen still.
flashing_shows_one_bar_and_nothing_else() {
	use_panel 0
	test-fbdev written_pixels_appear >/dev/null
	edipctl compile "$TOP/userspace-tools/examples/project/hello.kmc" tidy.DF &>/dev/null
	sim set flash_bytes 0
	sim line delay_ms=50
	ctl flash tidy.DF &>/dev/null &
	eventually eval '! prints 0 sim get flash_bytes'
	sim set nak_run 1000000
	sim line none
	sim screen >shown
	sim png "$EDIP_HOST_OUT/flashing.png"
	sim set nak_run 0
	wait $!
	prints '80,126 to 399,145' lit_pixels shown
	prints 0 sim get errors
}

run_tests "$@"
