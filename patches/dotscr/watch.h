/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef DOTSCR_WATCH_H
#define DOTSCR_WATCH_H

#include <vector>
#include "dosbox.h"

/* 16-bit words of the guest's memory and registers, sorted. */
typedef std::vector<const Bit16u *> Words;

/* A guest that changes more than this is working, not waiting. */
enum { FEW_WORDS = 256 };

void WATCH_Start(void);
/* Lists what has changed since the start or the last call. False if that is over FEW_WORDS, or video memory. */
bool WATCH_Changes(Words & changed);

#endif
