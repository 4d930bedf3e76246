// What the code expects of a C library, and that of Windows lacks. The build for Windows puts this
// before every source file. libc.c, math.c and iconv.c implement it.
#ifndef WINDOWS_LIBC_H
#define WINDOWS_LIBC_H

#define _WIN32_WINNT 0x0A00
#define WIN32_LEAN_AND_MEAN

// MinGW's printf and strtod follow the standard, and round correctly. Those of Windows do neither.
#define __USE_MINGW_ANSI_STDIO 1
#ifndef __clang__
#define PRINTF(format_at, first_at) __attribute__((format(gnu_printf, format_at, first_at)))
#endif

#include <stddef.h>
#include <time.h>

void *memmem(const void *text, size_t text_size, const void *part, size_t part_size);
void *memrchr(const void *text, int byte, size_t size);

// These work for any year, where those of Windows start in 1970.
struct tm *gmtime_r(const time_t *seconds, struct tm *date);
time_t timegm(struct tm *date);

#endif
