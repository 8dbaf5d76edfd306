#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A touch key that fills a bargraph, drawn by a TFT module itself. It ends when
# the bar is full.
#
#	counter.sh [edip0]
set -eu
device=${1:-edip0}

trap 'edipctl -d "$device" screen linux' EXIT
trap 'exit 1' INT TERM
edipctl -d "$device" send '#DL' '#AT 20,20,140,70,1,0,"CMore"' '#BR 1,20,100,220,130,0,100,1'

value=0
edipctl -d "$device" monitor | while read -r event; do
	[ "$event" = "event=touch-key code=1" ] || continue
	value=$((value + 25))
	edipctl -d "$device" send "#BA 1,$value"
	# One more response makes the monitor notice that nobody reads it any more.
	[ "$value" -lt 100 ] || { exec </dev/null && edipctl -d "$device" send '#SV' && break; }
done
