/* SPDX-License-Identifier: GPL-2.0-or-later */

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>
#include <vector>
#include "parts.h"
#include "control.h"
#include "mem.h"
#include "stream.h"

#ifdef WORDS_BIGENDIAN
#error The stream is written in the byte order of the host, which must be little-endian.
#endif

enum { BATCH = 32768 };

static int fd;
static std::vector<Bit8u> out;

void STREAM_Flush(void) {
	for (size_t done = 0; done < out.size();) {
		ssize_t written = write(fd, &out[done], out.size() - done);
		if (written > 0) done += written;
		else if (errno != EINTR) _exit(1);
	}
	out.clear();
}

void STREAM_Put(const void * data, size_t size) {
	out.insert(out.end(), (const Bit8u *)data, (const Bit8u *)data + size);
}

void STREAM_Pad(void) {
	out.resize((out.size() + 3) & ~(size_t)3);
}

size_t STREAM_Open(char letter) {
	STREAM_Put<Bit32u>(letter);
	STREAM_Put<Bit32u>(0);
	return out.size();
}

void STREAM_Close(size_t body) {
	host_writed(&out[body - 4], out.size() - body);
	STREAM_Pad();
	if (out.size() >= BATCH) STREAM_Flush();
}

void STREAM_Event(char letter, const char * text) {
	size_t body = STREAM_Open(letter);
	STREAM_Put<Bit32u>(PIC_Ticks);
	STREAM_Put(text, strlen(text));
	STREAM_Close(body);
}

bool STREAM_Init(void) {
	if (!control->cmdline->FindInt("-demostream", fd, true)) return false;
	/* Writes must block, so that the emulator waits for a slow reader. */
	if (fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) & ~O_NONBLOCK)) E_Exit("-demostream needs an open descriptor");
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	return true;
}
