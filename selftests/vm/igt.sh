#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs IGT, DRM's conformance suite, from a root of Debian testing. Needs root to make that.
# A failure counts unless igt-known lists it.
#
#   igt.sh KERNEL [PROGRAM...]
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=$1 root=${EDIP_IGT_ROOT:-$CACHE/igt-root} out=$BUILD/vm/igt
shift
programs=("$@")
[ $# -gt 0 ] || programs=(core_{auth,getclient,getstats,getversion,setmaster_vs_auth} drm_read fbdev dumb_buffer
	kms_{addfb_basic,getfb,prop_blob,properties,atomic,invalid_mode,rmfb,setmode,vblank,universal_plane}
	'kms_flip@basic*,plain-flip*,wf_vblank-ts-check,flip-vs-dpms-off-vs-modeset')

if [ ! -d "$root/usr/libexec/igt-gpu-tools" ]; then
	say "making a root with IGT in $root"
	[ -d "$root/usr" ] || debootstrap --variant=minbase testing "$root" "$(debian_mirror)" >"$BUILD/debootstrap.log"
	unshare --pid --fork --mount-proc --root="$root" env DEBIAN_FRONTEND=noninteractive \
		apt-get -qq install --no-install-recommends igt-gpu-tools-tests >>"$BUILD/debootstrap.log"
fi

# IGT has no name for the SPI connector type, and stops at it. So this build, alone, calls it virtual.
export EDIP_VARIANT=igt EDIP_ROOT=$root
"$RIG/modules.sh" "$kernel" KCPPFLAGS=-DEDIP_CONNECTOR_TYPE=DRM_MODE_CONNECTOR_VIRTUAL
"$RIG/initramfs.sh" "$kernel"
mkdir -p "$out"
cp "$TOP/selftests/guest/tests/igt.sh" "$out"
"$RIG/run.sh" -k "$kernel" -o "$out" -t 7200 ediptft43 -- "set -f; sh /run/out/igt.sh ${programs[*]}" >"$out/run.log" ||
	echo 'not ok - the VM ends with no kernel warning' >>"$out/run.log"

awk 'FILENAME != "-" { if (/^[a-z]/) known[$1]; next }
	/^not ok/ { print }
	$1 != "igt:" { next }
	$3 == "SUCCESS" { print "ok - " $2 }
	$3 == "SKIP" { print "ok - " $2 " # SKIP IGT finds that it does not apply" }
	$3 != "SUCCESS" && $3 != "SKIP" { print ($2 in known ? "# known: " : "not ok - ") $2 }
' "$RIG/igt-known" - <"$out/run.log" >"$out/test.log"
grep -v '^ok' "$out/test.log" || true
"$TOP/selftests/count.sh" "$out/test.log"
