# SPDX-License-Identifier: GPL-2.0
# Untested. For a br2-external tree; set EDIP_SITE to a checkout.

EDIP_VERSION = 0.1.0
EDIP_SITE ?= $(TOPDIR)/../edip
EDIP_SITE_METHOD = local
EDIP_LICENSE = GPL-2.0
EDIP_LICENSE_FILES = LICENSE

$(eval $(kernel-module))
$(eval $(generic-package))
