// Reads a list of JSON objects, one at a time. The list is JSON Lines, or what other tools make of
// that: objects that span several lines, or one array of them.
//
//     struct json_reader reader = json_reader_of(text);
//     for (struct json_object object; json_read_object(&reader, scratch, &object);)
//         use(json_member(&object, "rule"));
//     if (reader.error) ...
#ifndef FORMAT_JSON_READ_H
#define FORMAT_JSON_READ_H

#include "base/vec.h"

enum json_kind { JSON_NULL, JSON_STRING, JSON_OTHER };

struct json_member {
    span key;
    enum json_kind kind;
    span text; // of a string, with its escapes decoded; else empty
};

// Its texts point into the reader's text, or into the arena.
struct json_object {
    uint64_t line; // on which it starts
    VEC(struct json_member) members;
};

struct json_reader {
    span rest;
    uint64_t line;     // of the start of `rest`
    const char *error; // why the text is not such a list; or NULL
    bool in_array;
    bool needs_comma; // the open array already has an object
};

struct json_reader json_reader_of(span text);

// False at the end of the list, and on an error. Bytes that are not UTF-8 are passed on as they
// are.
bool json_read_object(struct json_reader *reader, struct arena *arena, struct json_object *object);

// The first member with this key, or NULL.
const struct json_member *json_member(const struct json_object *object, const char *key);

#endif
