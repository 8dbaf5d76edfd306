// SPDX-License-Identifier: GPL-2.0
/*
 * The two analogue inputs. The module converts to millivolts itself, so the scale is 1.
 *
 * Its own limits only start stored macros. So for threshold events an input is read at
 * intervals, for as long as one of its events is enabled.
 */
#include <linux/capability.h>
#include <linux/iio/buffer.h>
#include <linux/iio/events.h>
#include <linux/iio/iio.h>
#include <linux/iio/trigger_consumer.h>
#include <linux/iio/triggered_buffer.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/workqueue.h>

#include "../edip.h"

#include "../compat.h"

#define CHANNELS		2
#define MIN_CALIBRATION_MV	2000
#define MAX_MV			5000
#define POLL_TIME		(HZ / 10)

/**
 * struct edip_threshold - one direction of one input
 * @mv: the level beyond which it gives an event
 * @hysteresis_mv: how far the input must come back before it gives another
 * @is_enabled: it gives events
 * @has_tripped: it has given one, and the input has not come back
 */
struct edip_threshold {
	int mv, hysteresis_mv;
	bool is_enabled, has_tripped;
};

/**
 * struct edip_adc - the inputs
 * @listener: for the core
 * @iio: the IIO device
 * @poll: compares the inputs with their thresholds
 * @lock: protects the rest
 * @rising: by channel
 * @falling: by channel
 */
struct edip_adc {
	struct edip_listener listener;
	struct iio_dev *iio;
	struct delayed_work poll;
	struct mutex lock;	/* see above */
	struct edip_threshold rising[CHANNELS], falling[CHANNELS];
};

static struct edip *iio_edip(struct iio_dev *iio)
{
	return ((struct edip_adc *)iio_priv(iio))->listener.edip;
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

	if (ret || mv < MIN_CALIBRATION_MV || mv > MAX_MV)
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

static struct edip_threshold *edip_adc_threshold(struct edip_adc *adc, unsigned int channel,
						 enum iio_event_direction dir)
{
	return dir == IIO_EV_DIR_RISING ? &adc->rising[channel] : &adc->falling[channel];
}

static void edip_adc_compare(struct edip_adc *adc, unsigned int channel,
			     enum iio_event_direction dir, int mv)
{
	struct edip_threshold *threshold = edip_adc_threshold(adc, channel, dir);
	int beyond_mv = dir == IIO_EV_DIR_RISING ? mv - threshold->mv : threshold->mv - mv;

	if (beyond_mv <= -threshold->hysteresis_mv)
		threshold->has_tripped = false;
	if (beyond_mv <= 0 || threshold->has_tripped || !threshold->is_enabled)
		return;
	threshold->has_tripped = true;
	iio_push_event(adc->iio,
		       IIO_UNMOD_EVENT_CODE(IIO_VOLTAGE, channel, IIO_EV_TYPE_THRESH, dir),
		       iio_get_time_ns(adc->iio));
}

static void edip_adc_poll(struct work_struct *work)
{
	struct edip_adc *adc = container_of(work, struct edip_adc, poll.work);
	bool is_wanted = false;

	for (unsigned int channel = 0; channel < CHANNELS; channel++) {
		int mv;

		if (!READ_ONCE(adc->rising[channel].is_enabled) &&
		    !READ_ONCE(adc->falling[channel].is_enabled))
			continue;
		is_wanted = true;
		mv = read_millivolts(adc->iio, channel);
		if (mv < 0)
			continue;
		mutex_lock(&adc->lock);
		edip_adc_compare(adc, channel, IIO_EV_DIR_RISING, mv);
		edip_adc_compare(adc, channel, IIO_EV_DIR_FALLING, mv);
		mutex_unlock(&adc->lock);
	}
	if (is_wanted)
		queue_delayed_work(system_freezable_wq, &adc->poll, POLL_TIME);
}

static int edip_adc_read_event_config(struct iio_dev *iio, const struct iio_chan_spec *chan,
				      enum iio_event_type type, enum iio_event_direction dir)
{
	return READ_ONCE(edip_adc_threshold(iio_priv(iio), chan->channel, dir)->is_enabled);
}

/* An input that is beyond its threshold already gives an event at once. */
static int edip_adc_write_event_config(struct iio_dev *iio, const struct iio_chan_spec *chan,
				       enum iio_event_type type, enum iio_event_direction dir,
				       edip_iio_state_t state)
{
	struct edip_adc *adc = iio_priv(iio);
	struct edip_threshold *threshold = edip_adc_threshold(adc, chan->channel, dir);

	mutex_lock(&adc->lock);
	if (!threshold->is_enabled)
		threshold->has_tripped = false;
	WRITE_ONCE(threshold->is_enabled, state);
	mutex_unlock(&adc->lock);
	if (state)
		queue_delayed_work(system_freezable_wq, &adc->poll, 0);
	return 0;
}

static int edip_adc_read_event_value(struct iio_dev *iio, const struct iio_chan_spec *chan,
				     enum iio_event_type type, enum iio_event_direction dir,
				     enum iio_event_info info, int *value, int *value2)
{
	struct edip_adc *adc = iio_priv(iio);
	const struct edip_threshold *threshold = edip_adc_threshold(adc, chan->channel, dir);

	mutex_lock(&adc->lock);
	*value = info == IIO_EV_INFO_VALUE ? threshold->mv : threshold->hysteresis_mv;
	mutex_unlock(&adc->lock);
	return IIO_VAL_INT;
}

static int edip_adc_write_event_value(struct iio_dev *iio, const struct iio_chan_spec *chan,
				      enum iio_event_type type, enum iio_event_direction dir,
				      enum iio_event_info info, int value, int value2)
{
	struct edip_adc *adc = iio_priv(iio);
	struct edip_threshold *threshold = edip_adc_threshold(adc, chan->channel, dir);

	if (value < 0 || value > MAX_MV || value2)
		return -EINVAL;
	mutex_lock(&adc->lock);
	if (info == IIO_EV_INFO_VALUE) {
		threshold->has_tripped &= value == threshold->mv;
		threshold->mv = value;
	} else {
		threshold->hysteresis_mv = value;
	}
	mutex_unlock(&adc->lock);
	return 0;
}

#define EDIP_ADC_THRESHOLD						\
	.type = IIO_EV_TYPE_THRESH,					\
	.mask_separate = BIT(IIO_EV_INFO_ENABLE) | BIT(IIO_EV_INFO_VALUE) |	\
			 BIT(IIO_EV_INFO_HYSTERESIS)

static const struct iio_event_spec edip_adc_events[] = {
	{ .dir = IIO_EV_DIR_RISING, EDIP_ADC_THRESHOLD },
	{ .dir = IIO_EV_DIR_FALLING, EDIP_ADC_THRESHOLD },
};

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
	.event_spec = edip_adc_events,					\
	.num_event_specs = ARRAY_SIZE(edip_adc_events),			\
	.ext_info = edip_adc_ext_info

static const struct iio_chan_spec edip_adc_channels[] = {
	{ .channel = 0, .scan_index = 0, EDIP_ADC_CHANNEL },
	{ .channel = 1, .scan_index = 1, EDIP_ADC_CHANNEL },
	IIO_CHAN_SOFT_TIMESTAMP(CHANNELS),
};

static const struct iio_info edip_adc_info = {
	.read_raw = edip_adc_read_raw,
	.read_label = edip_adc_read_label,
	.read_event_config = edip_adc_read_event_config,
	.write_event_config = edip_adc_write_event_config,
	.read_event_value = edip_adc_read_event_value,
	.write_event_value = edip_adc_write_event_value,
};

static int edip_adc_event(struct edip_listener *listener, enum edip_event event)
{
	if (event != EDIP_EVENT_RESTORE)
		return 0;
	return edip_command(listener->edip, EDIP_OP_ANALOG_SCAN, 1);
}

static void edip_adc_stop(void *data)
{
	struct edip_adc *adc = data;

	cancel_delayed_work_sync(&adc->poll);
}

static int edip_adc_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip_adc *adc;
	struct iio_dev *iio;
	int ret;

	iio = devm_iio_device_alloc(dev, sizeof(*adc));
	if (!iio)
		return -ENOMEM;
	adc = iio_priv(iio);
	adc->iio = iio;
	adc->listener.event = edip_adc_event;
	adc->listener.uses = EDIP_USES_ADC;
	for (int channel = 0; channel < CHANNELS; channel++)
		adc->rising[channel].mv = MAX_MV;
	mutex_init(&adc->lock);
	INIT_DELAYED_WORK(&adc->poll, edip_adc_poll);
	iio->name = "edip";
	iio->info = &edip_adc_info;
	iio->modes = INDIO_DIRECT_MODE;
	iio->channels = edip_adc_channels;
	iio->num_channels = ARRAY_SIZE(edip_adc_channels);
	device_set_node(&iio->dev, dev_fwnode(dev->parent));

	ret = devm_edip_subscribe(dev, &adc->listener);
	if (ret)
		return ret;
	ret = devm_add_action_or_reset(dev, edip_adc_stop, adc);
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
