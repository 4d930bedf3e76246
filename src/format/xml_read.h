// Reads XML as a stream of elements, through expat. Memory does not grow with the document.
//
// Nothing is ever fetched: a document type declaration is refused, so there are no entities but
// XML's own five. Names come without their prefix, and namespaces are not resolved, since people
// forget to declare them. Errors have the form "name:line: cause".
#ifndef FORMAT_XML_READ_H
#define FORMAT_XML_READ_H

#include "base/arena.h"

enum {
    XML_MAX_DEPTH = 64,      // of elements within elements
    XML_MAX_PIECE = 4 << 20, // the bytes of one tag, comment or text
};

// A start tag. All its texts are UTF-8, end in NUL, and are valid only during the call.
struct xml_tag {
    span name;                     // "restriction" for <xs:restriction>
    span written;                  // "xs:restriction"
    const char *const *attributes; // a name as written, its value, and so on; then NULL
};

// The value of an attribute, whatever its prefix; or NULL.
const char *xml_attribute(const struct xml_tag *tag, const char *name);

struct xml_reader;

// What to read, and who gets it. Reading stops as soon as the diag has failed.
struct xml_job {
    const char *name;   // of the document, for messages
    uint64_t max_bytes; // a longer document is refused
    void (*start)(struct xml_reader *reader, void *context, const struct xml_tag *tag);
    // `text` is what stands between this end tag and the tag before it, so all the text of an
    // element that has no children. It is valid only during the call.
    void (*end)(struct xml_reader *reader, void *context, span name, span text);
    void *context;
};

// For a document that comes in parts, in UTF-8 or UTF-16. The parts may be cut anywhere. These fail
// with fail(), and xml_reader_close takes NULL.
struct xml_reader *xml_reader_open(struct diag *diag, const struct xml_job *job);
bool xml_reader_feed(struct xml_reader *reader, span bytes);
bool xml_reader_finish(struct xml_reader *reader);
void xml_reader_close(struct xml_reader *reader);

// Reads a whole document that a person may have saved. Besides UTF-8 and UTF-16, it may be in any
// encoding that it declares and iconv has. The bytes count for more than the declaration, and text
// that fits neither is read as Windows-1252, with a warning.
bool xml_read(struct diag *diag, const struct xml_job *job, span bytes);

// For the job's functions: the line of the present tag, and a failure at that line.
uint64_t xml_line(const struct xml_reader *reader);
bool xml_fail(struct xml_reader *reader, const char *format, ...) PRINTF(2, 3);

#endif
