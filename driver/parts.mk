# SPDX-License-Identifier: GPL-2.0
# Out of tree there is no Kconfig run. So this builds each part that the kernel can support,
# and names the others. CONFIG_EDIP_NAME=n on the command line leaves one out in silence.

# The kernel reads this file for several steps, and only one is to speak.
edip-building := $(filter %/Makefile.build,$(MAKEFILE_LIST))
edip-missing = $(strip $(foreach option,$1,$(if $(CONFIG_$(option)),,$(option))))

# These have no prompt, and come with a driver that selects them.
edip-selector-MFD_CORE := MFD_IQS62X
edip-selector-BITREVERSE := DRM_VKMS
edip-selector-DRM_KMS_HELPER := DRM_VKMS
edip-selector-DRM_GEM_SHMEM_HELPER := DRM_VKMS
edip-selector-GPIOLIB_IRQCHIP := GPIO_HLWD
edip-name = CONFIG_$1$(if $(edip-selector-$1), (no prompt; CONFIG_$(edip-selector-$1)=m selects it))
edip-cause = the kernel lacks $(foreach option,$(call edip-missing,$1),$(call edip-name,$(option)))
edip-remedy := Merge edip's packaging/edip.config into its configuration, and build it again.

# WHAT, OPTIONS
edip-report = $(if $(and $(edip-building),$(call edip-missing,$2)), \
	$(warning edip: leaving out $1: $(call edip-cause,$2). $(edip-remedy)))

# NAME, its value if it is built, WHAT, OPTIONS
define edip-part
ifeq ($$(origin CONFIG_EDIP_$1),undefined)
CONFIG_EDIP_$1 := $$(if $$(call edip-missing,$4),n,$2)
$$(call edip-report,$3,$4)
endif
endef

ifneq ($(and $(edip-building),$(call edip-missing,MFD_CORE)),)
$(error edip: nothing can be built: $(call edip-cause,MFD_CORE). $(edip-remedy))
endif

CONFIG_EDIP ?= m
CONFIG_EDIP_CONTROL ?= m
$(eval $(call edip-part,SERDEV,m,the UART and RS-485,SERIAL_DEV_BUS))
$(eval $(call edip-part,TTY,m,USB adapters,TTY))
$(eval $(call edip-part,SPI,m,SPI,SPI SPI_MASTER BITREVERSE))
$(eval $(call edip-part,I2C,m,I2C,I2C))
$(eval $(call edip-part,DRM,m,the display,DRM DRM_KMS_HELPER DRM_GEM_SHMEM_HELPER))
$(eval $(call edip-part,DICTIONARY,y,the dictionary,FW_LOADER))
$(eval $(call edip-part,TOUCH,m,the touch panel,INPUT INPUT_TOUCHSCREEN))
$(eval $(call edip-part,KEYPAD,m,the keypad,INPUT INPUT_MATRIXKMAP))
$(eval $(call edip-part,BUZZER,m,the buzzer,INPUT))
$(eval $(call edip-part,GPIO,m,the ports,GPIOLIB GPIOLIB_IRQCHIP))
$(eval $(call edip-part,ADC,m,the analogue inputs,IIO IIO_BUFFER IIO_TRIGGERED_BUFFER))
$(eval $(call edip-part,BACKLIGHT,m,the backlight,BACKLIGHT_CLASS_DEVICE))
CONFIG_EDIP_UART ?= $(if $(filter m,$(CONFIG_EDIP_SERDEV) $(CONFIG_EDIP_TTY)),m,n)

# A part can also be built and yet be out of reach.
ifeq ($(CONFIG_EDIP_SERDEV),m)
$(call edip-report,the board's UARTs,SERIAL_DEV_CTRL_TTYPORT)
endif
ifeq ($(CONFIG_EDIP_DRM),m)
# Older kernels have no such option, and always make the device.
edip-fb-device := $(shell grep -qs CONFIG_FB_DEVICE $(srctree)/include/linux/fb.h && echo FB_DEVICE)
$(call edip-report,/dev/fb0,DRM_FBDEV_EMULATION $(edip-fb-device))
$(call edip-report,the console,FRAMEBUFFER_CONSOLE)
endif
ifneq ($(filter m,$(CONFIG_EDIP_TOUCH) $(CONFIG_EDIP_KEYPAD)),)
$(call edip-report,/dev/input/eventN,INPUT_EVDEV)
endif
ifeq ($(CONFIG_EDIP_GPIO),m)
$(call edip-report,/dev/gpiochipN,GPIO_CDEV)
endif

ccflags-$(CONFIG_EDIP_DICTIONARY) += -DCONFIG_EDIP_DICTIONARY=1
CFLAGS_driver/core/children.o := $(foreach part,DRM TOUCH KEYPAD BUZZER GPIO ADC BACKLIGHT CONTROL, \
	$(if $(filter m,$(CONFIG_EDIP_$(part))),-DCONFIG_EDIP_$(part)_MODULE=1))
