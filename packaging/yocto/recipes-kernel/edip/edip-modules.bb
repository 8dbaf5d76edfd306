# SPDX-License-Identifier: GPL-2.0
SUMMARY = "Driver for ELECTRONIC ASSEMBLY eDIP displays"
DESCRIPTION = "The kernel's recipe must require recipes-kernel/edip/edip-kernel.inc."

require edip.inc
EDIP_FILES += "Kbuild"

inherit module

EXTRA_OEMAKE += "-C ${STAGING_KERNEL_DIR} M=${S}"
MAKE_TARGETS = "modules"
