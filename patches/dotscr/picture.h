/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef DOTSCR_PICTURE_H
#define DOTSCR_PICTURE_H

#include <vector>
#include "dosbox.h"

struct Picture {
	Bitu width, height, depth;
	bool text;
	Bit32u uptime;
	Bit32u palette[256];
	std::vector<Bit8u> pixels;
};

/* changes.cpp. Sends what differs from the picture sent last, if any colour changed, as frame `number`. */
void CHANGES_Send(const Picture & now, Bit32u number, bool in_full);

#endif
