################################################################################
#
# edip
#
################################################################################

# The source is the checkout that holds this tree.
EDIP_SITE = $(abspath $(BR2_EXTERNAL_EDIP_PATH)/../..)
EDIP_SITE_METHOD = local
EDIP_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude=/build --exclude='*.o' --exclude='*.ko'
EDIP_LICENSE = GPL-2.0
EDIP_LICENSE_FILES = LICENSE

EDIP_KERNEL_OPTIONS = $(shell grep '^CONFIG_' $(EDIP_SITE)/packaging/edip.config)

define EDIP_LINUX_CONFIG_FIXUPS
	$(foreach option,$(patsubst %=y,%,$(filter %=y,$(EDIP_KERNEL_OPTIONS))),
		$(call KCONFIG_ENABLE_OPT,$(option))
	)
	$(foreach option,$(patsubst %=m,%,$(filter %=m,$(EDIP_KERNEL_OPTIONS))),
		$(call KCONFIG_SET_OPT,$(option),m)
	)
endef

define EDIP_BUILD_CMDS
	$(TARGET_MAKE_ENV) $(MAKE) $(TARGET_CONFIGURE_OPTS) -C $(@D) tools-minimal
endef

define EDIP_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 0755 $(@D)/build/minimal/edipctl $(TARGET_DIR)/usr/bin/edipctl
endef

ifeq ($(BR2_PACKAGE_HAS_UDEV),y)
define EDIP_INSTALL_RULES
	$(INSTALL) -D -m 0644 $(@D)/packaging/60-edip.rules \
		$(TARGET_DIR)/usr/lib/udev/rules.d/60-edip.rules
endef
EDIP_POST_INSTALL_TARGET_HOOKS += EDIP_INSTALL_RULES
else
define EDIP_INSTALL_INIT_SYSV
	$(INSTALL) -D -m 0755 $(@D)/packaging/edip.init $(TARGET_DIR)/etc/init.d/S12edip
endef
endif

$(eval $(kernel-module))
$(eval $(generic-package))
