// As much of iconv as io/text/charset.c needs, on top of the code pages of Windows.
#ifndef WINDOWS_ICONV_H
#define WINDOWS_ICONV_H

#include <stddef.h>

typedef struct code_page *iconv_t;

// `to` must be "UCS-4LE".
iconv_t iconv_open(const char *to, const char *from);
size_t iconv(iconv_t page, char **from, size_t *from_left, char **to, size_t *to_left);
int iconv_close(iconv_t page);

#endif
