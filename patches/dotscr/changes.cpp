/* SPDX-License-Identifier: GPL-2.0-or-later */

/* Finds what changed in a picture, and sends it. */

#include <algorithm>
#include <string.h>
#include "picture.h"
#include "stream.h"

/* How many pixels of a row are compared and sent as one block. */
enum { BLOCK = 16 };

/* The last picture that was sent. */
static Picture previous;
/* The runs of changed pixels, as three numbers each: row, column and length. */
static std::vector<Bit16u> spans;

/* Neighbouring blocks become one span. */
static void CHANGES_AddSpan(Bitu row, Bitu column, Bitu length) {
	size_t end = spans.size();
	if (end && spans[end - 3] == row && spans[end - 2] + spans[end - 1] == column) {
		spans[end - 1] += length;
		return;
	}
	spans.push_back(row);
	spans.push_back(column);
	spans.push_back(length);
}

/* Lists the spans whose pixels or palette entries differ, and says whether any colour changed. */
static bool CHANGES_Find(const Picture & now, bool new_palette) {
	bool recoloured[256], visible = now.depth != 1;
	for (Bitu i = 0; new_palette && i < 256; i++) recoloured[i] = now.palette[i] != previous.palette[i];
	const Bitu pitch = now.width * now.depth;
	for (Bitu row = 0; row < now.height; row++) {
		const Bit8u * line = &now.pixels[row * pitch], * old_line = &previous.pixels[row * pitch];
		if (!new_palette && !memcmp(line, old_line, pitch)) continue;
		for (Bitu column = 0; column < now.width; column += BLOCK) {
			const Bitu length = std::min<Bitu>(BLOCK, now.width - column), size = length * now.depth;
			const Bit8u * a = line + column * now.depth, * b = old_line + column * now.depth;
			bool differs = size == BLOCK ? memcmp(a, b, BLOCK) != 0 : memcmp(a, b, size) != 0;
			for (Bitu i = 0; new_palette && !differs && i < length; i++) differs = recoloured[a[i]];
			if (!differs) continue;
			for (Bitu i = 0; !visible && i < length; i++) visible = now.palette[a[i]] != previous.palette[b[i]];
			CHANGES_AddSpan(row, column, length);
		}
	}
	return visible && !spans.empty();
}

void CHANGES_Send(const Picture & now, Bit32u number, bool in_full) {
	in_full |= now.width != previous.width || now.height != previous.height || now.depth != previous.depth || now.text != previous.text;
	const bool new_palette = now.depth == 1 && (in_full || memcmp(now.palette, previous.palette, sizeof(now.palette)));
	spans.clear();
	if (in_full) {
		for (Bitu row = 0; row < now.height; row++) CHANGES_AddSpan(row, 0, now.width);
		previous = now;
	} else if (!CHANGES_Find(now, new_palette)) return;

	size_t body = STREAM_Open(recording.begun ? 'F' : 'P');
	STREAM_Put<Bit32u>(now.uptime);
	STREAM_Put<Bit32u>(number);
	STREAM_Put<Bit16u>(now.width);
	STREAM_Put<Bit16u>(now.height);
	STREAM_Put<Bit8u>(now.depth);
	STREAM_Put<Bit8u>(now.text);
	STREAM_Put<Bit16u>(new_palette ? 256 : 0);
	STREAM_Put<Bit32u>(spans.size() / 3);
	if (new_palette) STREAM_Put(now.palette, sizeof(now.palette));
	STREAM_Put(&spans[0], spans.size() * sizeof(Bit16u));
	STREAM_Pad();
	for (size_t i = 0; i < spans.size(); i += 3) {
		const size_t at = (spans[i] * now.width + spans[i + 1]) * now.depth;
		const size_t size = spans[i + 2] * now.depth;
		STREAM_Put(&now.pixels[at], size);
		memcpy(&previous.pixels[at], &now.pixels[at], size);
	}
	memcpy(previous.palette, now.palette, sizeof(now.palette));
	STREAM_Close(body);
}
