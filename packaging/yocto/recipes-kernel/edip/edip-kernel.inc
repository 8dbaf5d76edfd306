# SPDX-License-Identifier: GPL-2.0
# For the kernel's recipe, which must take configuration fragments, as linux-yocto does.
FILESEXTRAPATHS:prepend := "${EDIP_CHECKOUT}/packaging/yocto/recipes-kernel/edip/files:"
SRC_URI += "file://edip.cfg"
