// SPDX-License-Identifier: GPL-2.0
/* attach: finds the baud rate, then hands the tty to the driver, which finds the model. */
#include <fcntl.h>
#include <linux/serial.h>
#include <poll.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "../../../driver/link/frame.h"
#include "../edipctl.h"

#define ANSWER_MS	250
#define SETTINGS_LEN	6
/* Bytes at a wrong rate can look like the start of a packet, which takes 2 s to time out. */
#define SILENCE_US	2200000

/* The likeliest first */
static const struct rate {
	int baud;
	speed_t speed;
} rates[] = {
	{ 115200, B115200 }, { 230400, B230400 }, { 38400, B38400 }, { 57600, B57600 },
	{ 19200, B19200 }, { 9600, B9600 }, { 4800, B4800 }, { 2400, B2400 }, { 1200, B1200 },
};

static volatile sig_atomic_t signalled;

static void on_signal(int number)
{
	signalled = number;
}

static bool set_rate(int fd, speed_t speed)
{
	struct termios termios = { .c_cflag = CREAD | CLOCAL };

	cfmakeraw(&termios);
	/* Without this, a UART does not report framing errors. A break reads as 0 anyway. */
	termios.c_iflag |= INPCK;
	cfsetspeed(&termios, speed);
	return !tcsetattr(fd, TCSANOW, &termios) && !tcflush(fd, TCIOFLUSH);
}

static bool ends_in_settings(const u8 *heard, size_t len)
{
	const u8 *reply;

	if (len < SETTINGS_LEN)
		return false;
	reply = heard + len - SETTINGS_LEN;
	return reply[0] == EDIP_DC2 && reply[1] == 3 &&
	       edip_checksum(reply, SETTINGS_LEN - 1) == reply[SETTINGS_LEN - 1];
}

/*
 * Asks for the protocol settings, which changes nothing. The line may add bytes before the
 * reply, or lose the ACK; the driver deals with both.
 */
static bool answers(int fd)
{
	static const u8 request[] = { EDIP_DC2, 1, 'P', EDIP_DC2 + 1 + 'P' };
	double deadline = seconds_now() + ANSWER_MS / 1000.0;
	u8 heard[EDIP_MAX_FRAME];
	size_t len = 0;

	if (write(fd, request, sizeof(request)) != sizeof(request))
		return false;
	while (len < sizeof(heard) && !ends_in_settings(heard, len)) {
		int left_ms = (int)(1000 * (deadline - seconds_now()));

		if (poll(&(struct pollfd){ fd, POLLIN }, 1, max(left_ms, 0)) != 1 ||
		    read(fd, heard + len++, 1) != 1)
			return false;
	}
	return ends_in_settings(heard, len);
}

static int find_baud(int fd, const char *path)
{
	bool known = !options.baud;

	for (int pass = 0; pass < 2; pass++) {
		for (const struct rate *r = rates; r < rates + ARRAY_SIZE(rates); r++) {
			if (options.baud && options.baud != r->baud)
				continue;
			known = true;
			if (pass)
				usleep(SILENCE_US);
			/* The first request may only wake an eLABEL. */
			for (int try = 0; try < 2; try++)
				if (set_rate(fd, r->speed) && answers(fd))
					return r->baud;
		}
	}
	if (!known)
		errx(EXIT_INPUT, "no module has a strap for %ld baud", options.baud);
	errx(EXIT_NO_DEVICE,
	     "%s: no module answers: check its power, RxD and TxD, and that ADR0-2 are open", path);
}

/* Otherwise an FTDI chip holds each ACK back for 16 ms, longer than a packet takes. */
static void ask_for_low_latency(int fd)
{
	struct serial_struct serial;

	if (ioctl(fd, TIOCGSERIAL, &serial))
		return;
	serial.flags |= ASYNC_LOW_LATENCY;
	ioctl(fd, TIOCSSERIAL, &serial);
}

int run_attach(int count, char **args)
{
	struct edip_attach attach = { options.rotation };
	int fd = open(args[0], O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC), ldisc = 0, baud;
	struct pollfd hangup = { fd };

	if (options.rotation % 90)
		errx(EXIT_INPUT, "--rotation must be 0, 90, 180 or 270");
	if (options.native)
		attach.flags |= EDIP_ATTACH_NATIVE;
	if (options.touch)
		attach.flags |= EDIP_ATTACH_TOUCH;
	if (fd < 0 || ioctl(fd, TIOCGETD, &ldisc))
		err(errno == EACCES || errno == EBUSY ? EXIT_REFUSED : EXIT_NO_DEVICE, "%s",
		    args[0]);
	if (ldisc)
		errx(EXIT_REFUSED, "%s is attached already, with line discipline %d", args[0],
		     ldisc);
	/* Another program's bytes, such as a modem manager's, would run as commands. */
	if (flock(fd, LOCK_EX | LOCK_NB) || ioctl(fd, TIOCEXCL))
		errx(EXIT_REFUSED, "%s is in use by another program", args[0]);
	ask_for_low_latency(fd);
	baud = find_baud(fd, args[0]);

	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	ldisc = (int)options.ldisc;
	if (ioctl(fd, TIOCSETD, &ldisc))
		err(EXIT_REFUSED,
		    "%s: cannot set the line discipline, which needs root and edip-tty", args[0]);
	if (ioctl(fd, EDIP_IOC_ATTACH, &attach))
		err(EXIT_MODULE, "%s: the driver refuses the module, and dmesg says why", args[0]);
	report_on_one_line();
	report_text("attached", args[0]);
	report_number("baud", baud);
	report_end();

	/* The module stays attached for as long as the tty is open. */
	while (!signalled)
		if (poll(&hangup, 1, 500) > 0)
			errx(EXIT_NO_DEVICE, "%s has gone", args[0]);
	ioctl(fd, EDIP_IOC_DETACH);
	ioctl(fd, TIOCSETD, &(int){ 0 });
	ioctl(fd, TIOCNXCL);
	return 0;
}
