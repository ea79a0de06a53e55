# SPDX-License-Identifier: GPL-2.0-or-later
#
# Builds ./dosbox from DOSBox's files and ours. Run it from the top of the configured tree, with this folder
# as src/dotscr. Adding files to DOSBox's own makefiles would need automake.

# These two are included by other files.
INCLUDED := src/hardware/opl.cpp src/libs/zmbv/zmbv.cpp
OBJECTS := $(patsubst %.cpp,%.o,$(filter-out $(INCLUDED),$(sort $(wildcard src/*.cpp src/*/*.cpp src/*/*/*.cpp))))

CPPFLAGS := -DHAVE_CONFIG_H -I. -Iinclude -Isrc $(shell sdl-config --cflags)
CXXFLAGS := -O2 -w -std=gnu++11 -fno-strict-aliasing -fno-pie
# On ARM, the compiler would otherwise fuse multiply-adds and make char unsigned, which changes the frames.
CXXFLAGS += -ffp-contract=off -fsigned-char
LDFLAGS := -no-pie -s
LDLIBS := $(shell sdl-config --libs) -lpng -lz

# A recording does not run this code, and optimising it would make the build much slower.
UNUSED := src/cpu/core_prefetch.o src/cpu/core_simple.o src/gui/sdl_%.o src/libs/%.o src/hardware/serialport/%.o \
	src/hardware/mame/%.o src/hardware/gus.o src/dos/cdrom%.o src/dos/dos_mscdex.o src/dos/drive_iso.o
$(filter $(UNUSED),$(OBJECTS)): CXXFLAGS += -O0

dosbox: $(OBJECTS)
	$(CXX) $(LDFLAGS) -o $@ $^ $(LDLIBS)
