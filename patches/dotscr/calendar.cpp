/* SPDX-License-Identifier: GPL-2.0-or-later */

/* The guest's date and time, which start at demodate and follow emulated time. */

#include "parts.h"
#include "dos_inc.h"

enum { TICKS_A_DAY = 0x1800b0 };

static bool is_set;
/* The date and time at power-on. It is treated as UTC, so that the host's time zone has no effect. */
static time_t power_on;

void CALENDAR_Init(Section_prop * section) {
	const char * date = section->Get_string("demodate");
	if (!*date) return;
	struct tm parts = {};
	const char * rest = strptime(date, "%Y-%m-%dT%H:%M:%S", &parts);
	if (!rest || *rest) E_Exit("demodate is not YYYY-MM-DDTHH:MM:SS");
	power_on = timegm(&parts);
	is_set = true;
}

struct tm * CALENDAR_Now(void) {
	time_t now = is_set ? power_on + PIC_Ticks / 1000 : time(NULL);
	return is_set ? gmtime(&now) : localtime(&now);
}

struct tm * CALENDAR_FileTime(const time_t * host_time) {
	return is_set ? gmtime(&power_on) : localtime(host_time);
}

Bit32u CALENDAR_Tick(Bit32u ticks) {
	if (!recording.active || ticks + 1 < TICKS_A_DAY) return ticks + 1;
	/* Start a new day at midnight. Otherwise a clock on screen would go on to 24:01. */
	struct tm day = {};
	day.tm_year = dos.date.year - 1900;
	day.tm_mon = dos.date.month - 1;
	day.tm_mday = dos.date.day + 1;
	timegm(&day);
	dos.date.year = day.tm_year + 1900;
	dos.date.month = day.tm_mon + 1;
	dos.date.day = day.tm_mday;
	return 0;
}
