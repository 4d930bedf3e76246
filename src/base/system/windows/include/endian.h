// Windows is always little-endian.
#ifndef WINDOWS_ENDIAN_H
#define WINDOWS_ENDIAN_H

#define le32toh(number) (number)
#define le64toh(number) (number)

#endif
