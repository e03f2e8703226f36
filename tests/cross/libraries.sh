#!/bin/bash
# Builds isled's libraries from Debian's source packages, unoptimised, with elogind for sd-bus.
# scripts/test-cross runs it in its root file system. It skips those that are already there.
#
# usage: libraries.sh PREFIX TRIPLET      PREFIX has bin/cc and cross.ini
set -euo pipefail
prefix=$1 triplet=$2
export CC=$prefix/bin/cc CFLAGS=-fPIC PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig

with_configure() {
	./configure --prefix="$prefix" --host="$triplet" --disable-shared
	make -j"$(nproc)" install
}

with_cmake() {
	cmake -B out -G Ninja -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_INSTALL_PREFIX="$prefix" \
		-DCMAKE_INSTALL_LIBDIR=lib "$@"
	ninja -C out install
}

setup_meson() {
	meson setup out --cross-file "$prefix/cross.ini" --prefix="$prefix" --libdir=lib \
		--buildtype=plain --auto-features=disabled "$@"
}

with_meson() {
	setup_meson "$@"
	meson install -C out
}

build_zlib() {
	./configure --prefix="$prefix" --static
	make -j"$(nproc)" install
}

build_libcap() {
	make -C libcap CC="$CC" BUILD_CC=gcc prefix="$prefix" lib=lib SHARED=no PTHREADS=no \
		install-static
}

# Version 255.17 has a few slips of its own on musl.
mend_elogind_for_musl() {
	sed -i 's|<linux/prctl.h>|<sys/prctl.h>|' src/basic/missing_prctl.h
	sed -i '/#include <stdlib.h>/a #include "musl_missing.h"' src/libelogind/sd-bus/bus-error.c
	sed -i '/#include <fcntl.h>/a #include <sys/stat.h>' src/libelogind/sd-journal/journal-file.h
	sed -i 's/malloc_trim(0)/0/' src/libelogind/sd-event/sd-event.c
}

# Only elogind's daemon uses libudev and libmount, and only its library is built.
build_elogind() {
	[[ $triplet != *-musl ]] || mend_elogind_for_musl
	mkdir stand-in
	printf 'Name: stand-in\nDescription: unused\nVersion: 255\n' | tee stand-in/{libudev,mount}.pc
	setup_meson -Dpkg_config_path="$PWD/stand-in" -Dmode=release -Dcgroup-controller=elogind \
		-Ddefault-hierarchy=unified -Dtests=false -Dtranslations=false
	ninja -C out version.h
	ninja -C out libelogind devel
	meson install -C out --no-rebuild --tags libelogind,devel
}

# library SOURCE_PACKAGE COMMAND... runs the command in the upstream source.
library() {
	local folder=$prefix/src/$1

	[ ! -e "$folder.built" ] || return 0
	rm -rf "$folder"
	mkdir -p "$folder"
	cd "$folder"
	apt-get -q source --download-only --tar-only "$1"
	tar --strip-components=1 -xf ./*.orig.tar.?z
	"${@:2}"
	touch "$folder.built"
}

library libcap2 build_libcap
library elogind build_elogind
library cmocka with_cmake -DWITH_EXAMPLES=OFF
library libinih with_meson -Dwith_INIReader=false
library libgpiod with_configure
library json-c with_cmake -DBUILD_TESTING=OFF -DBUILD_APPS=OFF -DBUILD_STATIC_LIBS=OFF
library zlib build_zlib
library libpng1.6 with_cmake -DCMAKE_PREFIX_PATH="$prefix" -DPNG_STATIC=OFF -DPNG_TESTS=OFF \
	-DPNG_TOOLS=OFF
