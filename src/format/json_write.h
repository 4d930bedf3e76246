// Writes JSON into a buffer, and puts the commas in.
//
//     struct json json = {&line};
//     json_open(&json, '{');
//     json_unsigned(json_key(&json, "id"), 12);
//     json_string(json_key(&json, "name"), name);
//     json_close(&json, '}');
#ifndef FORMAT_JSON_WRITE_H
#define FORMAT_JSON_WRITE_H

#include "base/buf.h"

struct json {
    struct buf *buf;
    bool needs_comma; // the open object or array already has a value
};

// `bracket` is '{' or '[', and for json_close '}' or ']'.
void json_open(struct json *json, char bracket);
void json_close(struct json *json, char bracket);

// Ends a line of JSON Lines.
void json_end_line(struct json *json);

// These return `json`, for the value that must follow. json_key takes a name that needs no
// escaping.
struct json *json_key(struct json *json, const char *key);
struct json *json_any_key(struct json *json, span key);

// Bytes that are not UTF-8 become U+FFFD.
void json_string(struct json *json, span text);
// The same, but empty text is null.
void json_string_or_null(struct json *json, span text);
void json_unsigned(struct json *json, uint64_t number);
// Writes at most this many significant digits. JSON has no infinity or NaN, so those are null.
void json_real(struct json *json, double number, int digits);
void json_bool(struct json *json, bool truth);
void json_null(struct json *json);

// Starts a value that the caller appends to the result as valid JSON, such as a formatted number.
struct buf *json_raw(struct json *json);

#endif
