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

# A recording spends no time in these, and optimising them would take a good part of the build's.
UNUSED := src/cpu/core_prefetch.o src/cpu/core_simple.o src/gui/sdl_%.o src/libs/%.o src/hardware/serialport/%.o \
	src/hardware/mame/%.o src/hardware/gus.o src/dos/cdrom%.o src/dos/dos_mscdex.o src/dos/drive_iso.o
$(filter $(UNUSED),$(OBJECTS)): CXXFLAGS += -O0

dosbox: $(OBJECTS)
	$(CXX) $(LDFLAGS) -o $@ $^ $(LDLIBS)
