/* SPDX-License-Identifier: GPL-2.0-or-later */

/* The functions that the patches call from DOSBox's code. dosbox.h includes this file, so they are declared everywhere. */

#ifndef DOTSCR_HOOKS_H
#define DOTSCR_HOOKS_H

#include <time.h>

class Section_prop;

/* settings.cpp */
void SETTINGS_Declare(Section_prop * section);
const char * SETTINGS_Signature(void);

/* recording.cpp. Times are emulated milliseconds since power-on. */
struct Recording {
	bool active;
	/* Whether pictures and sound go to a file descriptor in place of a window and an AVI file. */
	bool streaming;
	bool begun;
	Bit32u start;
	Bit32u length;
	Bit32u seed;
};
extern Recording recording;
void RECORDING_FileOpened(Bit8u drive, const char * name);
/* Closes the recording and ends the process. */
void RECORDING_Finish(void);
/* Prints the message and exits, if a recording is active. Otherwise it does nothing. */
void RECORDING_StopWithError(const char * message);
/* Does the same if errno says that the disk is full. */
void RECORDING_StopIfDiskIsFull(void);

/* calendar.cpp. The first two replace localtime(). */
struct tm * CALENDAR_Now(void);
struct tm * CALENDAR_FileTime(const time_t * host_time);
/* Adds one to the BIOS's count of timer ticks, and wraps it around at midnight. */
Bit32u CALENDAR_Tick(Bit32u ticks);

/* idle.cpp */
extern Bitu idle_interrupts;
Bitu IDLE_Int28(void);

/* waits.cpp and watch.cpp. Call these functions only if waits_skipped is true. */
extern bool waits_skipped;
void WAITS_FarCall(Bit32u target);
void WAITS_Port(Bitu port);
void WAITS_FileRead(void);
/* The time that the guest reads from the interval timer. It is frozen while a wait loop is being examined. */
double WAITS_Clock(double period_start);
void WATCH_SetTrap(Bitu page);

/* recompiler.cpp, and the functions of interpreter.h that the recompiler calls. */
enum { RECOMPILER_BYTES = 8 << 20 };
Bit8u * RECOMPILER_Memory(void);
Bits CPU_Core_Normal_Step(Bits cycles);
bool CPU_Core_Normal_String(Bitu type, Bitu segment, Bitu big_address, Bitu repeat);

/* picture.cpp */
void PICTURE_Start(void);
void PICTURE_Line(const void * line);
void PICTURE_End(void);

/* sound.cpp */
bool SOUND_IsWanted(void);
void SOUND_Add(Bitu count, const Bit16s * samples);

#endif
