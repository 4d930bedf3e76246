// A query, or a list of paths, gives one answer on the bundled model, whether that is loaded whole,
// loaded in part or streamed. The input is a byte that picks the schema and the use, and then the
// text.
#include <stdlib.h>

#include "fuzz.h"
#include "step/lex/lexer.h"

// A pattern may run out of steps on a text that only one of the plans looks at.
static bool both_ran(struct outcome a, struct outcome b) {
    return a.status != IFCSIFT_ERROR && b.status != IFCSIFT_ERROR;
}

static struct outcome table_both_ways(struct arena *arena, const char *const *words, span model) {
    struct outcome whole = run_chain(arena, words, model, AS_FILE);
    if (whole.status == IFCSIFT_ERROR)
        return whole;
    struct outcome partial = run_chain(arena, words, model, AS_PIPE);
    if (both_ran(whole, partial))
        REQUIRE_SAME(whole.output, partial.output);
    REQUIRE(whole.status == partial.status || !both_ran(whole, partial));
    return whole;
}

static void select_with(struct arena *arena, const char *query, span model) {
    struct outcome rows =
        table_both_ways(arena, WORDS("table", query, "-cid", "--format=jsonl"), model);
    if (rows.status == IFCSIFT_ERROR)
        return;
    struct outcome count = run_chain(arena, WORDS("grep", "-c", query), model, AS_PIPE);
    if (both_ran(rows, count))
        REQUIRE(strtoull(arena_copy(arena, count.output).at, NULL, 10) ==
                count_lines(0, rows.output));
}

void fuzz_query(struct arena *arena, span input) {
    static const char *const models[] = {"fixtures/plant.ifc", "fixtures/plant-2x3.ifc",
                                         "fixtures/plant-4x3.ifc"};
    static const char some[] = "IfcValve + IfcPumpType + IfcSpace + IfcMaterial + IfcWall";
    size_t choice = take_choice(&input, 4 * COUNT_OF(models));
    span model = read_fixture(arena, models[choice / 4]);
    const char *text = arena_copy(arena, input).at;
    // It must stay one operand, and not become an option that names a file.
    if (*text == '-' || strcmp(text, "then") == 0)
        return;
    if (choice % 4 < 2)
        select_with(arena, text, model);
    else if (choice % 4 == 2)
        table_both_ways(arena, WORDS("table", some, "--si", "-c", text), model);
    else
        table_both_ways(arena, WORDS("table", some, "--group-by", text, "--sum", text), model);
}
