// Enough of Python's configuration to compile the bindings for 64-bit macOS and Windows on Linux.
#pragma once

#define HAVE_SSIZE_T 1
#define HAVE_ERRNO_H 1
#define HAVE_SYS_TYPES_H 1
#define SIZEOF_INT 4
#define SIZEOF_LONG __SIZEOF_LONG__
#define SIZEOF_LONG_LONG 8
#define SIZEOF_SIZE_T 8
#define SIZEOF_VOID_P 8
#define SIZEOF_WCHAR_T __SIZEOF_WCHAR_T__

#include <stdio.h>
#include <sys/types.h>

#ifdef _WIN32
#define MS_WINDOWS 1
#define NT_THREADS 1
#endif
