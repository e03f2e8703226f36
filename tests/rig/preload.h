/*
 * A library for LD_PRELOAD that puts the test rig in the place of the kernel's I2C and GPIO
 * devices.
 *
 * The rig keeps a tree with dev/ and sys/ in the folder $ISLED_RIG. A device node there is a
 * regular file with the sticky bit: its mtime is the device number, and its content is the path of
 * a socket that answers its ioctls. The library keeps no state for a device, so threads, dup(),
 * close() and file locks need no help from it.
 */
#pragma once

#include <dlfcn.h>
#include <sys/stat.h>

/* The function that this library stands in front of. */
#define NEXT(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

#define IS_NODE(mode) (S_ISREG(mode) && (S_ISVTX & (mode)))
