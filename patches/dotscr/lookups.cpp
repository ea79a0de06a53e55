/* SPDX-License-Identifier: GPL-2.0-or-later */

/* Tells the stream's reader which files the guest looks for. The guest cannot notice this. */

#include <set>
#include <string>
#include "parts.h"
#include "control.h"
#include "dos_inc.h"
#include "lookups.h"
#include "stream.h"

enum { MAX_MISSING_PATHS = 1000 };

static bool enabled;
static std::set<std::string> missing;

void LOOKUPS_Init(void) {
	enabled = control->cmdline->FindExist("-demolookups", true);
}

void LOOKUPS_Report(const char * name, bool found) {
	char full_name[DOS_PATHLENGTH];
	Bit8u drive;
	if (!enabled || !DOS_MakeName(name, full_name, &drive)) return;
	const std::string path = std::string(1, 'A' + drive) + ":\\" + full_name;
	/* A file that was missing is not reported again. If it exists now, the guest itself has created it. */
	if (missing.count(path)) return;
	if (found) {
		STREAM_Event('L', path.c_str());
	} else if (missing.size() < MAX_MISSING_PATHS) {
		missing.insert(path);
		STREAM_Event('M', path.c_str());
	}
}
