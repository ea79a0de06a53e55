/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef DOTSCR_WAITS_H
#define DOTSCR_WAITS_H

#include <algorithm>
#include <iterator>
#include "watch.h"

/* counters.cpp. `waited` is the cycles since the guest last did any work. */
bool COUNTERS_AreHarmless(const Words & counters, Bit64s waited);
/* False if no test is due. */
bool COUNTERS_StartTest(Bit64s waited);
/* Takes a quiet round of the test, and says whether the test goes on. */
bool COUNTERS_Test(const Words & changed, Bit64s cycles);
void COUNTERS_PassTest(void);
void COUNTERS_FailTest(void);
/* Sleeps for the time that a failed test has given the guest. */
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
