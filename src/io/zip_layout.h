// Where the fields lie in a zip archive, from PKWARE's APPNOTE.
//
//     for each entry    a local header, the data, and sometimes a descriptor that repeats the sizes
//     the directory     a central header for each entry, which says where its local header is
//     the end           says where the directory is; a Zip64 end and its locator may come before it
//
// A header's fixed part is followed by the name, the extra fields, and in a central header a
// comment. A size or offset that does not fit 32 bits is stored as 0xFFFFFFFF, and its real value
// is the next number in the extra field ZIP64_FIELD.
#ifndef IO_ZIP_LAYOUT_H
#define IO_ZIP_LAYOUT_H

#define LOCAL_MAGIC "PK\3\4"
enum { LOCAL_NAME_SIZE_AT = 26, LOCAL_EXTRA_SIZE_AT = 28, LOCAL_SIZE = 30 };

#define CENTRAL_MAGIC "PK\1\2"
enum {
    CENTRAL_MADE_BY_AT = 4,
    CENTRAL_NEEDS_AT = 6,
    CENTRAL_FLAGS_AT = 8,
    CENTRAL_METHOD_AT = 10,
    CENTRAL_DATE_AT = 12,
    CENTRAL_CRC_AT = 16,
    CENTRAL_STORED_SIZE_AT = 20,
    CENTRAL_PLAIN_SIZE_AT = 24,
    CENTRAL_NAME_SIZE_AT = 28,
    CENTRAL_EXTRA_SIZE_AT = 30,
    CENTRAL_COMMENT_SIZE_AT = 32,
    CENTRAL_ATTRIBUTES_AT = 36,
    CENTRAL_START_AT = 42,
    CENTRAL_SIZE = 46,
};

#define END_MAGIC "PK\5\6"
enum {
    END_DISK_AT = 4,
    END_COUNT_AT = 10,
    END_DIRECTORY_SIZE_AT = 12,
    END_DIRECTORY_AT = 16,
    END_COMMENT_SIZE_AT = 20,
    END_SIZE = 22,
};

#define END64_MAGIC "PK\6\6"
enum {
    END64_COUNT_AT = 32,
    END64_DIRECTORY_SIZE_AT = 40,
    END64_DIRECTORY_AT = 48,
    END64_SIZE = 56
};

#define LOCATOR_MAGIC "PK\6\7"
enum { LOCATOR_END64_AT = 8, LOCATOR_SIZE = 20 };

// An extra field is its kind and the size of its content, in two bytes each, and then the content.
enum { FIELD_SIZE_AT = 2, FIELD_HEAD_SIZE = 4, ZIP64_FIELD = 1 };

#endif
