// SPDX-License-Identifier: GPL-2.0
/* Non-blocking sockets and ptys. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <pty.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "server.h"

static int unix_socket(const char *path, struct sockaddr_un *address)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0)
		err(1, "socket");
	if (strlen(path) >= sizeof(address->sun_path))
		errx(1, "%s: the path is too long for a socket", path);
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	memcpy(address->sun_path, path, strlen(path));
	return fd;
}

/* Removes what an earlier run left at the path, and nothing else. */
static void remove_stale(const char *path, mode_t type)
{
	struct stat status;

	if (!lstat(path, &status) && (status.st_mode & S_IFMT) == type)
		unlink(path);
}

void port_listen(struct port *port, const char *path)
{
	struct sockaddr_un address;

	port->listener = unix_socket(path, &address);
	remove_stale(path, S_IFSOCK);
	if (bind(port->listener, (struct sockaddr *)&address, sizeof(address)) ||
	    listen(port->listener, 4))
		err(1, "%s", path);
}

int port_connect(const char *path)
{
	struct sockaddr_un address;
	int fd = unix_socket(path, &address);

	if (!connect(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;
	close(fd);
	return -1;
}

/* The far end stays open, so that hosts can come and go. */
void port_open_pty(struct port *port, const char *link)
{
	struct termios raw = { 0 };
	int far_end;

	cfmakeraw(&raw);
	remove_stale(link, S_IFLNK);
	if (openpty(&port->fd, &far_end, NULL, &raw, NULL) ||
	    fcntl(port->fd, F_SETFL, O_NONBLOCK) || symlink(ttyname(far_end), link))
		err(1, "%s", link);
}

void port_flush(struct port *port)
{
	ssize_t len;

	if (port->fd < 0)
		queue_clear(&port->out);
	if (!queue_len(&port->out))
		return;
	len = write(port->fd, port->out.data + port->out.head, queue_len(&port->out));
	if (len > 0)
		port->out.head += len;
}

/* Accepts a client if there is none, and takes in what it has sent. */
void port_service(struct port *port)
{
	uint8_t buffer[4096];
	ssize_t len;

	if (port->fd < 0) {
		port->fd = accept4(port->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
		return;
	}
	len = read(port->fd, buffer, sizeof(buffer));
	if (len > 0) {
		queue_put(&port->in, buffer, len);
	} else if (port->listener >= 0 && (!len || errno != EAGAIN)) {
		close(port->fd);
		port->fd = -1;
	}
}
