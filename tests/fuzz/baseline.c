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

void fuzz_baseline(struct arena *arena, span input) {
    span once, twice;
    rewrite(arena, input, &once);
    REQUIRE(rewrite(arena, once, &twice));
    REQUIRE_SAME(once, twice);

    span model = SPAN("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;"
                      "#1=IFCPUMP('a',$,1,$,$,$,$,$,$);#2=IFCMATERIAL($,$,$);"
                      "ENDSEC;END-ISO-10303-21;");
    struct outcome all = run_chain(arena, WORDS("check", "--only", "schema"), model, AS_FILE);
    const char *path = offer(ROLE_SIDE, input, AS_FILE);
    struct outcome new =
        run_chain(arena, WORDS("check", "--only", "schema", "--baseline", path), model, AS_FILE);
    REQUIRE(new.output.len <= all.output.len);
    REQUIRE((new.status == IFCSIFT_NO) == (new.output.len > 0));
}
