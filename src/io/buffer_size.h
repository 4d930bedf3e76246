// The size of a buffer for reading or writing. A fuzzer's buffers are small: AddressSanitizer maps
// and unmaps a large block each time, and the fuzzer's short inputs would never fill one.
#ifndef IO_BUFFER_SIZE_H
#define IO_BUFFER_SIZE_H

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define BUFFER_KIB(count) ((count) << 5)
#else
#define BUFFER_KIB(count) ((count) << 10)
#endif

#endif
