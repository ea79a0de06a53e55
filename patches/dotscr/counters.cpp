/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * A wait loop may read the clock and also increment a counter. If it ends when the counter reaches some value,
 * skipping its rounds (see waits.cpp) would slow the saver down. So the loop is tested: emulated time is frozen,
 * and the loop runs for longer than it has waited so far. If it then does any work, the counter matters and the
 * test fails. Otherwise the memory words that it changed are harmless, and later waits may ignore them.
 */

#include "parts.h"
#include "cpu.h"
#include "waits.h"

/* A test's length, in emulated milliseconds. */
enum { MIN_TEST_MS = 100, MAX_TEST_MS = 800 };
/* How long a passed test stays valid, and the pause before the next test, as multiples of the test's length. */
enum { VALID_FACTOR = 30, PAUSE_FACTOR = 4 };
/* A failed test makes the saver draw one picture early. So the pause doubles after each failure, up to this often. */
enum { MAX_DOUBLINGS = 5 };

static Words harmless;
static Bit64s proven_length, valid_until, next_test, repaid_at;
static Bitu failures;
static struct {
	Words changed;
	Bit64s length, done;
} test;

static Bit64s COUNTERS_TestLength(Bit64s waited) {
	Bitu length = MIN_TEST_MS;
	while (length < MAX_TEST_MS && waited > (Bit64s)length * CPU_CycleMax) length *= 2;
	return (Bit64s)length * CPU_CycleMax;
}

bool COUNTERS_AreHarmless(const Words & counters, Bit64s waited) {
	return Now() < valid_until && COUNTERS_TestLength(waited) <= proven_length && Within(counters, harmless);
}

bool COUNTERS_StartTest(Bit64s waited) {
	const bool extends = Now() < valid_until && COUNTERS_TestLength(waited) > proven_length;
	if (Now() < next_test && !extends) return false;
	test.changed.clear();
	test.length = COUNTERS_TestLength(waited);
	test.done = 0;
	return true;
}

void COUNTERS_PassTest(void) {
	if (Now() >= valid_until || test.length > proven_length) {
		harmless.clear();
		proven_length = test.length;
		valid_until = Now() + VALID_FACTOR * test.length;
	}
	Unite(harmless, test.changed);
	next_test = Now() + PAUSE_FACTOR * test.length;
	failures = 0;
}

void COUNTERS_FailTest(void) {
	valid_until = 0;
	repaid_at = Now() + test.done;
	next_test = Now() + ((Bit64s)MIN_TEST_MS * CPU_CycleMax << std::min<Bitu>(++failures, MAX_DOUBLINGS));
}

void COUNTERS_Repay(void) {
	if (Now() < repaid_at) IDLE_SleepUntil(repaid_at);
}

bool COUNTERS_Test(const Words & changed, Bit64s cycles) {
	Unite(test.changed, changed);
	if (test.changed.size() > FEW_WORDS) {
		COUNTERS_FailTest();
		return false;
	}
	/* Freeze emulated time by refunding this round's cycles. Only those of the current millisecond can be refunded. */
	CPU_CycleLeft += std::min<Bit64s>(cycles, PIC_TickIndexND());
	test.done += cycles;
	if (test.done < test.length) return true;
	COUNTERS_PassTest();
	return false;
}
