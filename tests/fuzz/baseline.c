// What the JSON reader takes reads the same once it is written out again, and a baseline never adds
// a finding to a report.
#include "format/json_read.h"
#include "format/json_write.h"
#include "fuzz.h"

// The members that are strings, as JSON Lines. False if the text is refused.
static bool rewrite(struct arena *arena, span text, span *written) {
    struct buf lines = {arena};
    struct json json = {&lines};
    struct json_reader reader = json_reader_of(text);
    for (struct json_object object; json_read_object(&reader, arena, &object);) {
        json_open(&json, '{');
        EACH (const struct json_member, member, object.members)
            if (member->kind == JSON_STRING)
                json_string(json_any_key(&json, member->key), member->text);
        json_close(&json, '}');
        json_end_line(&json);
    }
    *written = exact_copy(arena, buf_span(&lines));
    return !reader.error;
}

static void check_as_baseline(struct arena *arena, span input) {
    static size_t size_of_all; // of the report with no baseline
    span model = SPAN("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;"
                      "#1=IFCPUMP('a',$,1,$,$,$,$,$,$);#2=IFCMATERIAL($,$,$);"
                      "ENDSEC;END-ISO-10303-21;");
    if (!size_of_all)
        size_of_all =
            run_chain(arena, WORDS("check", "--only", "schema"), model, AS_FILE).output.len;
    const char *path = offer(ROLE_SIDE, input, AS_FILE);
    struct outcome new =
        run_chain(arena, WORDS("check", "--only", "schema", "--baseline", path), model, AS_FILE);
    REQUIRE(new.output.len <= size_of_all);
    REQUIRE((new.status == IFCSIFT_NO) == (new.output.len > 0));
}

void fuzz_baseline(struct arena *arena, span input) {
    span once, twice;
    bool is_json = rewrite(arena, input, &once);
    REQUIRE(rewrite(arena, once, &twice));
    REQUIRE_SAME(once, twice);
    if (one_in(input, is_json ? 3 : 16))
        check_as_baseline(arena, input);
}
