// SPDX-License-Identifier: GPL-2.0
/* The two analogue inputs. The module converts to millivolts itself, so the scale is 1. */
#include <linux/capability.h>
#include <linux/iio/buffer.h>
#include <linux/iio/iio.h>
#include <linux/iio/trigger_consumer.h>
#include <linux/iio/triggered_buffer.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "../edip.h"

#include "../compat.h"

#define CHANNELS		2
#define MIN_CALIBRATION_MV	2000
#define MAX_CALIBRATION_MV	5000

static struct edip *iio_edip(struct iio_dev *iio)
{
	return ((struct edip_listener *)iio_priv(iio))->edip;
}

static int read_millivolts(struct iio_dev *iio, unsigned int channel)
{
	u8 reply[3];
	int ret = edip_query(iio_edip(iio), EDIP_OP_ANALOG_READ, channel + 1, EDIP_REC_ANALOG,
			     reply, sizeof(reply));

	return ret ? ret : get_unaligned_le16(reply + 1);
}

static int edip_adc_read_raw(struct iio_dev *iio, const struct iio_chan_spec *chan, int *value,
			     int *value2, long mask)
{
	*value = mask == IIO_CHAN_INFO_SCALE ? 1 : read_millivolts(iio, chan->channel);
	return *value < 0 ? *value : IIO_VAL_INT;
}

static int edip_adc_read_label(struct iio_dev *iio, const struct iio_chan_spec *chan, char *label)
{
	return sysfs_emit(label, "AIN%d\n", chan->channel + 1);
}

/* Tells the module the voltage that is applied. It keeps the result in its EEPROM. */
static ssize_t edip_adc_calibrate(struct iio_dev *iio, uintptr_t private,
				  const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	unsigned int mv;
	int ret = kstrtouint(buf, 10, &mv);

	if (ret || mv < MIN_CALIBRATION_MV || mv > MAX_CALIBRATION_MV)
		return ret ? ret : -ERANGE;
	if (!capable(CAP_SYS_RAWIO))
		return -EPERM;
	ret = edip_command(iio_edip(iio), EDIP_OP_ANALOG_CALIBRATE, chan->channel + 1, mv);
	return ret ? ret : len;
}

static irqreturn_t edip_adc_trigger(int irq, void *data)
{
	struct iio_poll_func *poll = data;
	struct iio_dev *iio = poll->indio_dev;
	struct {
		u16 mv[CHANNELS];
		aligned_s64 timestamp;
	} scan = { };
	int count = 0, ret = 0;

	for (int channel = 0; channel < CHANNELS && ret >= 0; channel++) {
		if (!test_bit(channel, iio->active_scan_mask))
			continue;
		ret = read_millivolts(iio, channel);
		scan.mv[count++] = ret;
	}
	if (ret >= 0)
		iio_push_to_buffers_with_ts(iio, &scan, sizeof(scan), iio_get_time_ns(iio));
	iio_trigger_notify_done(iio->trig);
	return IRQ_HANDLED;
}

static const struct iio_chan_spec_ext_info edip_adc_ext_info[] = {
	{ .name = "calibrate", .shared = IIO_SEPARATE, .write = edip_adc_calibrate },
	{ }
};

#define EDIP_ADC_CHANNEL						\
	.type = IIO_VOLTAGE,						\
	.indexed = 1,							\
	.info_mask_separate = BIT(IIO_CHAN_INFO_RAW),			\
	.info_mask_shared_by_type = BIT(IIO_CHAN_INFO_SCALE),		\
	.scan_type = { .sign = 'u', .realbits = 13, .storagebits = 16 },	\
	.ext_info = edip_adc_ext_info

static const struct iio_chan_spec edip_adc_channels[] = {
	{ .channel = 0, .scan_index = 0, EDIP_ADC_CHANNEL },
	{ .channel = 1, .scan_index = 1, EDIP_ADC_CHANNEL },
	IIO_CHAN_SOFT_TIMESTAMP(CHANNELS),
};

static const struct iio_info edip_adc_info = {
	.read_raw = edip_adc_read_raw,
	.read_label = edip_adc_read_label,
};

static int edip_adc_event(struct edip_listener *listener, enum edip_event event)
{
	if (event != EDIP_EVENT_RESTORE)
		return 0;
	return edip_command(listener->edip, EDIP_OP_ANALOG_SCAN, 1);
}

static int edip_adc_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip_listener *listener;
	struct iio_dev *iio;
	int ret;

	iio = devm_iio_device_alloc(dev, sizeof(*listener));
	if (!iio)
		return -ENOMEM;
	listener = iio_priv(iio);
	listener->event = edip_adc_event;
	listener->uses = EDIP_USES_ADC;
	iio->name = "edip";
	iio->info = &edip_adc_info;
	iio->modes = INDIO_DIRECT_MODE;
	iio->channels = edip_adc_channels;
	iio->num_channels = ARRAY_SIZE(edip_adc_channels);
	device_set_node(&iio->dev, dev_fwnode(dev->parent));

	ret = devm_edip_subscribe(dev, listener);
	if (ret)
		return ret;
	ret = devm_iio_triggered_buffer_setup(dev, iio, NULL, edip_adc_trigger, NULL);
	if (ret)
		return ret;
	return devm_iio_device_register(dev, iio);
}

static struct platform_driver edip_adc_driver = {
	.driver.name = "edip-adc",
	.probe = edip_adc_probe,
};
module_platform_driver(edip_adc_driver);

MODULE_ALIAS("platform:edip-adc");
MODULE_DESCRIPTION("Analogue inputs of eDIP displays");
MODULE_LICENSE("GPL");
