/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef DOTSCR_TRUNCATE_H
#define DOTSCR_TRUNCATE_H

#include <limits>

/* A cast as x86 does it: a value that does not fit gives the lowest integer. ARM gives the nearest, or 0 for NaN. */
template <class Integer> static inline Integer Truncate(double value) {
	const Integer lowest = std::numeric_limits<Integer>::min();
	return value > (double)lowest && value < -(double)lowest ? static_cast<Integer>(value) : lowest;
}

#endif
