/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef DOTSCR_WATCH_H
#define DOTSCR_WATCH_H

#include <vector>
#include "dosbox.h"

/* The sorted addresses of some 16-bit words in the guest's memory and registers. */
typedef std::vector<const Bit16u *> Words;

/* A guest that changes more words than this is working, not waiting. */
enum { FEW_WORDS = 256 };

void WATCH_Start(void);
/*
 * Lists the words that have changed since WATCH_Start or the last call. Returns false if there are more than
 * FEW_WORDS, or if the guest wrote to video memory.
 */
bool WATCH_Changes(Words & changed);

#endif
