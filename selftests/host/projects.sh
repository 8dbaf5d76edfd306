# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the tests that compile projects.
# shellcheck source=selftests/host/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# Compiles its arguments as the lines of a project, to p.DF.
build() {
	printf '%s\n' 'eDIPTFT43-A "test"' "$@" >p.kmc
	edipctl compile ${unconfirmed:+--unconfirmed} p.kmc
}

lists() {
	edipctl inspect p.DF | grep -q "$1" || { edipctl inspect p.DF | sed 's/^/# /' && false; }
}

round_trip() {
	rm -rf unpacked
	edipctl unpack "$1" unpacked >/dev/null
	edipctl compile --unconfirmed unpacked/project.kmc again.DF >/dev/null 2>&1
	cmp "$1" again.DF
}

# Prints the colour at a place of the power-on screen.
preview() {
	edip-sim --png preview.png ediptft43,df=p.DF 2>/dev/null
	gm convert preview.png -crop "1x1+$1+$2" -depth 8 rgb:- | od -An -tx1 | tr -d ' '
}

make_artwork() {
	gm convert -size 8x8 xc:white -fill black -draw 'point 0,0' dots.png
	gm convert -size 24x24 xc:blue -fill red -draw 'rectangle 2,2 21,21' frame.png
	gm convert -size 40x20 xc:lime -fill red -draw 'rectangle 10,5 29,14' logo.png
	gm convert -size 900x300 gradient:red-blue wide.png
	gm convert -delay 30 logo.png -size 40x20 xc:blue film.gif
	printf '; a font\n65 A\n#.#\n.#.\n\n67\n##\n##\n' >tiny.fxt
}
