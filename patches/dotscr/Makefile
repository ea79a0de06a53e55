# SPDX-License-Identifier: GPL-2.0-or-later
#
# Builds ./dosbox from DOSBox's files and ours. Run it from the top of the configured tree, with this folder
# as src/dotscr. DOSBox's own makefiles could take new files only with automake.

# These two are included by other files.
INCLUDED := src/hardware/opl.cpp src/libs/zmbv/zmbv.cpp
OBJECTS := $(patsubst %.cpp,%.o,$(filter-out $(INCLUDED),$(sort $(wildcard src/*.cpp src/*/*.cpp src/*/*/*.cpp))))

CPPFLAGS := -DHAVE_CONFIG_H -I. -Iinclude -Isrc $(shell sdl-config --cflags)
CXXFLAGS := -O2 -w -std=gnu++11 -fno-strict-aliasing -fno-pie
# ARM would otherwise fuse multiplications and have unsigned characters, and compute other frames.
CXXFLAGS += -ffp-contract=off -fsigned-char
LDFLAGS := -no-pie -s
LDLIBS := $(shell sdl-config --libs) -lpng -lz

dosbox: $(OBJECTS)
	$(CXX) $(LDFLAGS) -o $@ $^ $(LDLIBS)
