# SPDX-License-Identifier: GPL-2.0

ifneq ($(KBUILD_EXTMOD),)
include $(dir $(lastword $(MAKEFILE_LIST)))driver/parts.mk
endif

# For driver/compat.h, where no version number is a safe guide
edip-lacks = $(shell grep -qs '$1' $(srctree)/include/$2 || echo -DEDIP_LACKS_$3)
ccflags-y += $(call edip-lacks,*shutdown,linux/serdev.h,SERDEV_SHUTDOWN)
ccflags-y += $(call edip-lacks,*controls_device,linux/backlight.h,CONTROLS_DEVICE)
ccflags-y += $(call edip-lacks,struct drm_atomic_commit {,drm/drm_atomic.h,ATOMIC_COMMIT)
ccflags-y += $(call edip-lacks,DRM_CRTC_VBLANK_TIMER_FUNCS,drm/drm_vblank_helper.h,VBLANK_TIMER)
ccflags-y += $(call edip-lacks,int[[:space:]]*..set..struct,linux/gpio/driver.h,GPIO_SET_RESULT)
ccflags-y += $(call edip-lacks,*set_multiple_rv,linux/gpio/driver.h,GPIO_SET_RV)
ccflags-y += $(call edip-lacks,bool state.;,linux/iio/iio.h,IIO_BOOL_STATE)

obj-$(CONFIG_EDIP) += edip-core.o
edip-core-y := $(addprefix driver/commands/,batch.o font.o g16.o g16-write.o model.o reply.o \
		scan.o syntax.o) \
	$(addprefix driver/link/,check.o connect.o echo.o failsafe.o packet.o poll.o receive.o \
		schedule.o select.o send.o symptom.o transfer.o wait.o) \
	$(addprefix driver/core/,causes.o children.o connect.o events.o flash.o macros.o \
		message.o power.o presses.o probe.o queue.o rescue.o resets.o screen.o state.o \
		sysfs.o thread.o)
# For the trace events
CFLAGS_driver/core/state.o := -I$(src)/driver

obj-$(CONFIG_EDIP_UART) += edip-uart.o
edip-uart-y := driver/bus/uart.o
obj-$(CONFIG_EDIP_SERDEV) += edip-serdev.o
edip-serdev-y := driver/bus/serdev.o driver/bus/rs485.o
obj-$(CONFIG_EDIP_TTY) += edip-tty.o
edip-tty-y := driver/bus/tty.o
obj-$(CONFIG_EDIP_SPI) += edip-spi.o
edip-spi-y := driver/bus/spi.o
obj-$(CONFIG_EDIP_I2C) += edip-i2c.o
edip-i2c-y := driver/bus/i2c.o

obj-$(CONFIG_EDIP_DRM) += edip-drm.o
edip-drm-y := $(addprefix driver/trials/,colours.o figure.o hardcopy.o overlaps.o runner.o speeds.o \
		turning.o uploads.o) \
	$(addprefix driver/planner/,changes.o pace.o patience.o plan.o technique.o) \
	$(addprefix driver/planner/canvas/,canvas.o dirty.o emit.o group.o index.o maps.o) \
	$(addprefix driver/planner/draft/,coarse.o layout.o lines.o quantise.o readable.o refine.o \
		sieve.o slow.o) \
	$(addprefix driver/planner/images/,cost.o encode.o refresh.o runs.o split.o) \
	$(addprefix driver/planner/techniques/,carve.o divide.o fills.o fit.o moves.o pages.o \
		stamps.o strokes.o) \
	$(addprefix driver/display/,drm.o fbdev.o flush.o frame.o kms.o paper.o repair.o sync.o \
		trials.o twins.o vblank.o worker.o)
edip-drm-$(CONFIG_EDIP_DICTIONARY) += driver/commands/flash.o \
	driver/trials/dictionary.o driver/display/dictionary.o \
	$(addprefix driver/planner/dictionary/,index.o pieces.o strings.o tiles.o)

obj-$(CONFIG_EDIP_TOUCH) += edip-touch.o
edip-touch-y := driver/io/touch.o
obj-$(CONFIG_EDIP_KEYPAD) += edip-keypad.o
edip-keypad-y := driver/io/keypad.o
obj-$(CONFIG_EDIP_BUZZER) += edip-buzzer.o
edip-buzzer-y := driver/io/buzzer.o
obj-$(CONFIG_EDIP_GPIO) += edip-gpio.o
edip-gpio-y := $(addprefix driver/io/,gpio.o inputs.o outputs.o safe.o)
obj-$(CONFIG_EDIP_ADC) += edip-adc.o
edip-adc-y := driver/io/adc.o
obj-$(CONFIG_EDIP_BACKLIGHT) += edip-backlight.o
edip-backlight-y := driver/io/backlight.o

obj-$(CONFIG_EDIP_CONTROL) += edip-control.o
edip-control-y := $(addprefix driver/control/,device.o effort.o hardcopy.o ioctl.o macros.o \
	owner.o picture.o records.o run.o sysfs.o transfer.o write.o)

# The test rig's stand-in for an SPI controller and an I2C adapter
obj-$(CONFIG_EDIP_TEST_RELAY) += edip-test-relay.o
edip-test-relay-y := selftests/vm/relay.o
