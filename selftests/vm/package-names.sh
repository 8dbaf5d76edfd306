# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Finds a kernel's packages in the lists that the options in "apt" point to. For some days
# after each upload Debian has no signed image, and its meta-packages name headers that are gone.

has_package() {
	apt-cache "${apt[@]}" show "$1" 2>/dev/null | grep '^Filename:' >/dev/null
}

# Prints the first dependency of package $1 that matches $2.
dependency() {
	apt-cache "${apt[@]}" depends "$1" | sed -n "s/^ *Depends: <\?\($2[^>]*\)>\?\$/\1/p" |
		sed -n 1p | grep . || die "Debian's package lists have no $1"
}

# Prints the headers that meta-package $1 names, or else the newest of their series and flavour.
headers_of() {
	local named any_revision

	named=$(dependency "$1" linux-headers-) || return
	if has_package "$named"; then
		echo "$named"
		return
	fi
	any_revision=$(sed -E 's/[.+]/[&]/g; s/[0-9]+/[0-9]+/3g' <<<"$named")
	apt-cache "${apt[@]}" pkgnames linux-headers- | grep -Ex "$any_revision" | sort -V | tail -n 1 |
		grep . || die "Debian's package lists have no $named"
}

# Prints the packages with the image and modules of release $1. From Linux 6.17 on there are several.
image_of() {
	local part name

	for part in image base binary modules; do
		for name in "linux-$part-$1" "linux-$part-$1-unsigned" "linux-$part-unsigned-$1"; do
			has_package "$name" || continue
			echo "$name"
			break
		done
	done | grep . || die "Debian's package lists have no linux-image-$1"
}
