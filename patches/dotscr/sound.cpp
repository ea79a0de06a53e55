/* SPDX-License-Identifier: GPL-2.0-or-later */

/* Buffers the mixer's samples, and writes them to the stream. */

#include <vector>
#include "parts.h"
#include "stream.h"

/* Stereo samples in a message. */
enum { BATCH = 4096 };

static bool with_sound;
static std::vector<Bit16s> waiting;

void SOUND_Init(Section_prop * section) {
	with_sound = section->Get_bool("demosound");
}

bool SOUND_IsWanted(void) {
	return with_sound && recording.begun;
}

void SOUND_Send(void) {
	if (waiting.empty()) return;
	size_t body = STREAM_Open('S');
	STREAM_Put(&waiting[0], waiting.size() * sizeof(Bit16s));
	STREAM_Close(body);
	waiting.clear();
}

void SOUND_Add(Bitu count, const Bit16s * samples) {
	waiting.insert(waiting.end(), samples, samples + count * 2);
	if (waiting.size() >= BATCH * 2) SOUND_Send();
}
