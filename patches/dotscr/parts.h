/* SPDX-License-Identifier: GPL-2.0-or-later */

/* The functions that dotscr's own files share. */

#ifndef DOTSCR_PARTS_H
#define DOTSCR_PARTS_H

#include "dosbox.h"
#include "pic.h"
#include "setup.h"

/* Each reads its own keys of dosbox.conf. */
void RECORDING_Init(Section_prop * section);
void CALENDAR_Init(Section_prop * section);
void IDLE_Init(Section_prop * section);
void SOUND_Init(Section_prop * section);
void WAITS_Init(Section_prop * section);

void PICTURE_Init(void);
/*
 * Each sends the last complete picture. SendInFull sends every pixel, and SendPending only the changes. SendDue
 * sends the changes only once no later picture can replace this one in the same frame.
 */
void PICTURE_SendInFull(void);
void PICTURE_SendPending(void);
void PICTURE_SendDue(double uptime);

void SOUND_Send(void);

/* Stops the CPU until that cycle, or until an interrupt. Then WAITS_Woken is called. */
void IDLE_SleepUntil(Bit64s cycle);
void WAITS_Woken(void);
/* Called when the guest reports, by INT 28h, that it is idle. */
void WAITS_Idle(void);

bool RECOMPILER_IsAllowed(void);

/* Cycles since power-on. */
static inline Bit64s Now(void) {
	return (Bit64s)PIC_Ticks * CPU_CycleMax + PIC_TickIndexND();
}

#endif
