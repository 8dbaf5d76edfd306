// SPDX-License-Identifier: GPL-2.0
/* /dev/edipN and its attributes, on an eDIPTFT57 with project.kmc. */
#include <poll.h>
#include <sys/wait.h>

#include "../../../uapi/edip.h"
#include "../lib/panel.h"

#define ATTRIBUTE(name)	"edip-control.*/edip/*/" name

_Static_assert(sizeof(struct edip_info) == 192 && sizeof(struct edip_hardcopy) == 24, "ABI");

static struct picture picture;
static int fd;

static int open_control(int flags)
{
	return open_node("edip-control.*/edip/*", "/dev", flags | O_NONBLOCK);
}

static int try_write(int to, struct literal bytes)
{
	return write(to, bytes.data, bytes.len) < 0 ? -errno : 0;
}

static int try_ioctl(int on, unsigned long request, void *argument)
{
	return ioctl(on, request, argument) ? -errno : 0;
}

static void describes_the_module(void)
{
	struct edip_info info;

	CHECK_EQ(try_ioctl(fd, EDIP_IOC_INFO, &info), 0);
	CHECK(!strcmp(info.model, "eDIPTFT57"));
	CHECK_EQ(info.width * 1000 + info.height, 640480);
	CHECK_EQ(info.flags, EDIP_INFO_TOUCH | EDIP_INFO_LINK_UP);
	CHECK(!strcmp(read_text(ATTRIBUTE("firmware")), "EA eDIPTFT57-A V1.2 Rev.A TP+"));
	CHECK(!strcmp(read_text(ATTRIBUTE("flash_size")), "4194304"));
	CHECK(!strcmp(read_text(ATTRIBUTE("flash_used")), "0"));
	CHECK(!strcmp(read_text(ATTRIBUTE("flash_valid")), "1"));
}

static void bad_writes_are_refused_whole(void)
{
	const struct { struct literal bytes; int error;
	} writes[] = {
		{ BYTES("\033"), ENODATA },
		{ BYTES("\033YS"), ENODATA },
		{ BYTES("\033YTabc"), ENODATA },
		{ BYTES("\033UL\0\0\0\0G16\1\0\0\0\0\3\0\0\10\0\2\0\10\0\2\0\036\0\0\0\0"),
		  ENODATA },
		{ BYTES("\033UL\0\0\0\0G16\3\0\0\0\0\3\0\0\1\0\1\0"), EBADMSG },
		{ BYTES("#YW1,1,"), EILSEQ },
		{ BYTES("\033DO\1"), EOPNOTSUPP },
		{ BYTES("\033UH\0\0\0\0\0\4\0\0"), ERANGE },
		{ BYTES("text"), EACCES },
		{ BYTES("\033YQ\15\033YW\1\1\0"), ERANGE },
		{ BYTES("\033KA\1"), EPROTO },
		{ BYTES("\033SB\4\033M\1\1"), EPROTO },
		{ BYTES("\033YW\1\1"), EBUSY },
		{ BYTES("\033YH\1"), EBUSY },
		{ BYTES("\033VA\0"), EBUSY },
		{ BYTES("\033DL"), EACCES },
	};
	static char buffer[EDIP_MAX_WRITE + 1] = "\033YS\002";
	long beeps = sim("get beeps");

	for (size_t i = 0; i < sizeof(writes) / sizeof(*writes); i++) {
		struct literal both = { buffer, 4 + writes[i].bytes.len };

		memcpy(buffer + 4, writes[i].bytes.data, writes[i].bytes.len);
		CHECK_EQ(try_write(fd, both), -writes[i].error);
	}
	CHECK_EQ(try_write(fd, (struct literal){ buffer, sizeof(buffer) }), -EMSGSIZE);
	CHECK_EQ(sim("get beeps"), beeps);
	CHECK_EQ(try_write(fd, BYTES("\033YS\002")), 0);
	CHECK_EQ(sim("get beeps"), beeps + 1);
	expect_picture(&picture);
}

static void bad_ioctls_are_refused(void)
{
	int reader = open_control(O_RDONLY);
	char space[256];

	CHECK_EQ(try_ioctl(fd, _IOC(_IOC_READ, EDIP_IOC_MAGIC, 0, 191), space), -ENOTTY);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_INFO, NULL), -EFAULT);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_RUN_MACRO, &(struct edip_macro){ 'N', 1, 1 }), -EINVAL);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_RUN_MACRO, &(struct edip_macro){ 'L', 1 }), -EINVAL);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_SET_BRIGHTNESS, &(__u32){ 101 }), -ERANGE);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_HARDCOPY,
			   &(struct edip_hardcopy){ 0, 0, 1, 1, .reserved = 1 }),
		 -EINVAL);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_HARDCOPY, &(struct edip_hardcopy){ 65535, 0, 2, 1 }),
		 -ERANGE);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_HARDCOPY, &(struct edip_hardcopy){ 0, 0, 2, 1 }), -ENOSPC);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_FLASH_END, NULL), -EINVAL);
	CHECK_EQ(try_ioctl(reader, EDIP_IOC_TAKE_SCREEN, NULL), -EBADF);
	close(reader);
}

static void the_flash_and_eeprom_need_privilege(void)
{
	int status;

	if (!fork())
		_exit(setuid(65534) || try_write(fd, BYTES("\033Y@")) != -EPERM ||
		      try_ioctl(fd, EDIP_IOC_FLASH_BEGIN, NULL) != -EPERM);
	wait(&status);
	CHECK_EQ(status, 0);
	CHECK_EQ(sim("get eeprom_writes"), 0);
}

static void the_brightness_goes_through_the_backlight_class(void)
{
	__u32 level = 42;

	CHECK_EQ(try_ioctl(fd, EDIP_IOC_SET_BRIGHTNESS, &level), 0);
	CHECK_EQ(sim("get brightness"), 42);
	CHECK_EQ(write_text("edip-backlight.*/backlight/*/brightness", "77"), 0);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_GET_BRIGHTNESS, &level), 0);
	CHECK_EQ(level, 77);
}

static void macros_of_every_kind_run_and_the_picture_survives(void)
{
	static const char *const macros[] = {
		"1",	    NULL,	 "touch 3",  "port 254", "bit 5",
		"matrix 6", "process 7", "analog 8", "menu 9",
	};

	for (int i = 0; i < 9; i++) {
		CHECK_EQ(write_text(ATTRIBUTE("macro_page"), i == 1 ? "2" : "0"), 0);
		CHECK_EQ(write_text(ATTRIBUTE("macro_run"), "%s\n", macros[i] ?: "normal 1"), 0);
		CHECK_EQ(sim("get outputs"), i + 1);
	}
	CHECK_EQ(write_text(ATTRIBUTE("macro_run"), "all 1"), -EINVAL);
	CHECK_EQ(write_text(ATTRIBUTE("macro_run"), "256"), -EINVAL);
	CHECK_EQ(write_text(ATTRIBUTE("macro_page"), "16"), -ERANGE);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_RUN_MACRO, &(struct edip_macro){ 'N', 1 }), 0);
	CHECK_EQ(sim("get outputs"), 1);
	expect_picture(&picture);
}

static void macro_settings_last_through_a_reset(void)
{
	sim("inputs 254");
	sim("inputs 255");
	CHECK_EQ(sim("get outputs"), 1);
	CHECK_EQ(write_text(ATTRIBUTE("macro_disable"), "all"), 0);
	CHECK_EQ(write_text(ATTRIBUTE("macro_enable"), "port 250 255"), 0);
	CHECK_EQ(write_text(ATTRIBUTE("macro_page"), "3"), 0);
	sim("reset");
	expect_picture(&picture);
	/* This waits for the restoring to end. */
	CHECK_EQ(write_text(ATTRIBUTE("repaint"), "1"), 0);
	CHECK_EQ(sim("get macro_page"), 3);
	CHECK_EQ(write_text(ATTRIBUTE("macro_run"), "1"), 0);
	CHECK_EQ(sim("get outputs"), 0);
	sim("inputs 254");
	CHECK_EQ(sim("get outputs"), 4);
	CHECK_EQ(write_text(ATTRIBUTE("macro_enable"), "normal"), 0);
}

static void the_screen_has_one_owner(void)
{
	int other = open_control(O_RDWR);

	CHECK_EQ(try_ioctl(other, EDIP_IOC_TAKE_SCREEN, NULL), 0);
	CHECK(!strcmp(read_text(ATTRIBUTE("screen")), "program"));
	CHECK_EQ(try_write(other, BYTES("\033DF\3\033X\1\033UZ\2\2\033TE")), 0);
	CHECK_EQ(sim("pixel 5 5"), 0xf800);
	CHECK_EQ(try_write(fd, BYTES("\033DL")), -EACCES);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_TAKE_SCREEN, NULL), -EBUSY);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_GIVE_SCREEN, NULL), -EBUSY);
	CHECK_EQ(write_text(ATTRIBUTE("screen"), "linux"), -EBUSY);
	CHECK_EQ(write_text(ATTRIBUTE("macro_run"), "1"), -EACCES);
	close(other);
	expect_picture(&picture);
	EVENTUALLY(sim("get area_count") == 1);

	CHECK_EQ(write_text(ATTRIBUTE("macro_stop"), "0"), -EACCES);
	CHECK_EQ(write_text(ATTRIBUTE("screen"), "native"), 0);
	CHECK_EQ(try_write(fd, BYTES("\033DL")), 0);
	CHECK_EQ(sim("get processes"), 1);
	CHECK_EQ(write_text(ATTRIBUTE("macro_stop"), "1"), 0);
	CHECK_EQ(sim("get processes"), 0);
	CHECK_EQ(write_text(ATTRIBUTE("screen"), "linux"), 0);
	expect_picture(&picture);
}

static void records_are_whole_and_overflow_is_reported(void)
{
	static char queries[600 * 3];
	static uint8_t records[32768];
	int reader = open_control(O_RDONLY), whole;
	uint32_t lost;
	ssize_t len;

	CHECK_EQ(poll(&(struct pollfd){ reader, POLLIN }, 1, 0), 0);
	CHECK_EQ(read(reader, records, sizeof(records)) < 0 ? errno : 0, EAGAIN);
	for (int i = 0; i < 600; i++)
		memcpy(queries + 3 * i, "\033SV", 3);
	CHECK_EQ(write(fd, queries, sizeof(queries)), sizeof(queries));
	CHECK_EQ(poll(&(struct pollfd){ reader, POLLIN }, 1, 0), 1);
	CHECK_EQ(read(reader, records, 5) < 0 ? errno : 0, EMSGSIZE);

	len = read(reader, records, sizeof(records));
	whole = (len - 6) / 31;
	CHECK_EQ(len, 31 * whole + 6);
	CHECK(!memcmp(records + 31 * (whole - 1), "V\035EA eDIP", 9));
	CHECK_EQ(records[len - 6], EDIP_RECORD_OVERFLOW);
	memcpy(&lost, records + len - 4, sizeof(lost));
	CHECK_EQ(whole + lost, 600);
	close(reader);
}

static void a_flash_file_keeps_the_link_to_itself(void)
{
	int flasher = open_control(O_WRONLY);

	CHECK_EQ(try_ioctl(flasher, EDIP_IOC_FLASH_BEGIN, NULL), 0);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_FLASH_BEGIN, NULL), -EBUSY);
	CHECK_EQ(try_write(fd, BYTES("\033SV")), -EBUSY);
	/* The program dies after 3 of the 10 bytes that it has announced. */
	sim("set write_protect 1");
	CHECK_EQ(try_write(flasher, BYTES("\033&X\0\200\0\012\0\0Wabc")), 0);
	sim("reset");
	close(flasher);
	expect_picture(&picture);
}

static void what_real_programs_send_is_taken_unchanged(void)
{
	int owner = open_control(O_RDWR);
	long printed = sim("get printed");

	CHECK_EQ(try_ioctl(owner, EDIP_IOC_TAKE_SCREEN, NULL), 0);
	sim("set strict 0");
	/* #AH 0,0,640,480 #FG 3,0 #GD 0,-45,9,9 #GD 0,20,640,20 #BO 1,10,90,30,40,0,100,1 */
	CHECK_EQ(try_write(owner, BYTES("\033AH\0\0\0\0\200\2\340\1\033FG\3\0"
					"\033GD\0\0\323\377\11\0\11\0\033GD\0\0\24\0\200\2\24\0"
					"\033BO\1\12\0\132\0\36\0\50\0\0\144\1")), 0);
	CHECK_EQ(sim("pixel 639 20"), 0xf800);
	CHECK_EQ(sim("pixel 9 9"), 0xf800);
	CHECK_EQ(try_write(owner, BYTES("\033TE\fhello##\r\n")), 0);
	CHECK_GE(sim("get printed"), printed + 6);
	CHECK_EQ(try_write(owner, BYTES("hello#YW1,1,")), -EILSEQ);
	close(owner);
	expect_picture(&picture);
	sim("set strict 1");
}

static void input_records_can_be_withheld(void)
{
	static const char parameter[] = "/sys/module/edip_control/parameters/input_records";

	for (int shown = 0; shown < 2; shown++) {
		int reader = open_control(O_RDWR);
		uint8_t records[1024];

		CHECK_EQ(write_text(parameter, "%d", shown), 0);
		sim("inject 1b4d0105");
		CHECK_EQ(try_write(reader, BYTES("\033SV")), 0);
		CHECK_GE(read(reader, records, sizeof(records)), 2);
		CHECK_EQ(records[0], shown ? 'M' : 'V');
		close(reader);
	}
}

static void sync_returns_when_the_frame_has_arrived(void)
{
	struct edip_sync patient = { 60000 }, hasty = { 1 };
	int fb = fb_open();

	sim("set image_ns 20000");
	for (int i = 0; i < 3; i++) {
		picture_paint(&picture, 100, 100, 150, 100, TEXTURE_PHOTO);
		fb_show(fb, &picture);
		CHECK_EQ(try_ioctl(fd, EDIP_IOC_SYNC, &hasty), -ETIMEDOUT);
		CHECK_EQ(i ? try_ioctl(fd, EDIP_IOC_SYNC, &patient) :
			     write_text(ATTRIBUTE("sync"), "60000"), 0);
		CHECK(panel_shows(&picture));
	}
	sim("set image_ns 300");

	sim("set plugged 0");
	picture.pixels[0] ^= 1;
	fb_show(fb, &picture);
	CHECK_EQ(try_ioctl(fd, EDIP_IOC_SYNC, &patient), -ENOLINK);
	sim("set plugged 1");
	expect_picture(&picture);
	close(fb);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(describes_the_module),
		CASE(bad_writes_are_refused_whole),
		CASE(bad_ioctls_are_refused),
		CASE(the_flash_and_eeprom_need_privilege),
		CASE(the_brightness_goes_through_the_backlight_class),
		CASE(macros_of_every_kind_run_and_the_picture_survives),
		CASE(macro_settings_last_through_a_reset),
		CASE(the_screen_has_one_owner),
		CASE(records_are_whole_and_overflow_is_reported),
		CASE(what_real_programs_send_is_taken_unchanged),
		CASE(input_records_can_be_withheld),
		CASE(sync_returns_when_the_frame_has_arrived),
		CASE(a_flash_file_keeps_the_link_to_itself),
		{ 0 }
	};

	panel_find();
	picture = random_picture();
	fb_show(fb_open(), &picture);
	expect_picture(&picture);
	fd = open_control(O_RDWR);
	return run_cases(cases, argc, argv);
}
