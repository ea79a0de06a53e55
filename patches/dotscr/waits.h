/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef DOTSCR_WAITS_H
#define DOTSCR_WAITS_H

#include <algorithm>
#include <iterator>
#include "watch.h"

/* counters.cpp. `waited` is the cycles since the guest last did any work. */
bool COUNTERS_AreHarmless(const Words & counters, Bit64s waited);
/* Starts a test and returns true, unless it is too soon after the last one. */
bool COUNTERS_StartTest(Bit64s waited);
/* Adds a quiet round to the running test. Returns false once the test has ended. */
bool COUNTERS_Test(const Words & changed, Bit64s cycles);
void COUNTERS_PassTest(void);
void COUNTERS_FailTest(void);
/* A failed test lets the guest run ahead of the clock. This sleeps until the clock has caught up. */
void COUNTERS_Repay(void);

static inline bool Within(const Words & some, const Words & all) {
	return std::includes(all.begin(), all.end(), some.begin(), some.end());
}

static inline void Unite(Words & all, const Words & more) {
	if (Within(more, all)) return;
	Words both;
	std::set_union(all.begin(), all.end(), more.begin(), more.end(), std::back_inserter(both));
	all.swap(both);
}

#endif
