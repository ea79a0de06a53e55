/* SPDX-License-Identifier: GPL-2.0-or-later */

/* An unattended recording: when it begins, and when it ends. */

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include "parts.h"
#include "callback.h"
#include "hardware.h"
#include "lookups.h"
#include "stream.h"
#include "timer.h"

/* How long demostart=auto waits for the cue, and how often the stream reports progress. */
enum { WAIT_MS = 60000, PROGRESS_MS = 250, MAX_SEEK_MS = 64 };

Recording recording;

/* The file whose opening means that the screensaver starts. */
static struct {
	std::string ending;
	bool starts_recording;
	Bit32u delay;
	bool seen;
} cue;

/* Until the recording begins, opening a file in this folder takes a time that depends on the seed. */
static std::string slow_folder;

extern bool ticksLocked;
void CAPTURE_VideoEvent(bool pressed);

static void RECORDING_Begin(void) {
	recording.begun = true;
	if (!recording.streaming) {
		CaptureState |= CAPTURE_VIDEO;
		return;
	}
	STREAM_Event('B');
	PICTURE_SendInFull();
}

void RECORDING_Finish(void) {
	if (recording.streaming) {
		if (recording.begun) PICTURE_SendDue(PIC_Ticks);
		SOUND_Send();
		STREAM_Event('E');
		STREAM_Flush();
	}
#if (C_SSHOT)
	if (CaptureState & CAPTURE_VIDEO) CAPTURE_VideoEvent(true);
#endif
	fflush(NULL);
	_exit(0);
}

static void RECORDING_Tick(void) {
	if (!recording.begun && PIC_Ticks >= recording.start) RECORDING_Begin();
	const Bitu elapsed = PIC_Ticks - (recording.begun ? recording.start : 0);
	if (recording.begun && elapsed >= recording.length) RECORDING_Finish();
	if (!recording.streaming || elapsed % PROGRESS_MS) return;
	if (recording.begun) PICTURE_SendDue(PIC_Ticks);
	else PICTURE_SendPending();
	STREAM_Event('T');
	STREAM_Flush();
}

/* Imitates a disk's seek time, so that a saver which seeds itself from a timer gets a different number for each seed. */
static void RECORDING_Seek(void) {
	static Bit32u random = recording.seed;
	random = (random ^ random >> 15) * 2654435761u + 1;
	for (const Bitu until = PIC_Ticks + (random >> 16) % MAX_SEEK_MS; PIC_Ticks < until;) CALLBACK_Idle();
}

void RECORDING_FileOpened(Bit8u drive, const char * name) {
	if (!recording.active) return;
	const std::string path = std::string(1, 'A' + drive) + ":\\" + name;
	if (recording.streaming) STREAM_Event('O', path.c_str());
	if (!recording.begun && !slow_folder.empty() && !strncasecmp(name, slow_folder.c_str(), slow_folder.size())) RECORDING_Seek();
	if (cue.seen || path.size() < cue.ending.size()) return;
	if (strcasecmp(path.c_str() + path.size() - cue.ending.size(), cue.ending.c_str())) return;
	cue.seen = true;
	if (cue.starts_recording && !recording.begun) recording.start = PIC_Ticks + cue.delay;
	if (!recording.streaming) return;
	if (!recording.begun) PICTURE_SendPending();
	STREAM_Event('V', path.c_str());
}

void RECORDING_StopWithError(const char * message) {
	if (!recording.active) return;
	printf("Exit to error: %s\n", message);
	fflush(stdout);
	_exit(1);
}

void RECORDING_StopIfDiskIsFull(void) {
	if (errno == ENOSPC || errno == EDQUOT) RECORDING_StopWithError(strerror(errno));
}

void RECORDING_Init(Section_prop * section) {
	cue.ending = section->Get_string("democue");
	cue.starts_recording = !strcasecmp(section->Get_string("demostart"), "auto");
	slow_folder = section->Get_string("demoslow");
	cue.delay = section->Get_int("demodelay");
	recording.active = true;
	recording.start = cue.starts_recording ? WAIT_MS : strtoul(section->Get_string("demostart"), NULL, 10);
	recording.length = section->Get_int("demolength");
	recording.seed = strtoul(section->Get_string("demoseed"), NULL, 10);
	recording.streaming = STREAM_Init();
	if (recording.streaming) {
		PICTURE_Init();
		SOUND_Init(section);
		LOOKUPS_Init();
	}
	ticksLocked = !section->Get_bool("demorealtime");
	/* SDL turns these into window events, which nobody reads. */
	signal(SIGINT, SIG_DFL);
	signal(SIGTERM, SIG_DFL);
	TIMER_AddTickHandler(RECORDING_Tick);
}
