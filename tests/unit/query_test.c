// What the command line cannot show of queries and paths: the table of words, the types of values,
// and one selection on two models.
#include "files.h"

#include "ifc/properties.h"
#include "query/path/plan.h"
#include "query/path/read_internal.h"
#include "query/path/words.h"
#include "stage/stage.h"
#include "step/scan/kernel.h"

#define MODEL(schema, records)                                                                     \
    SPAN("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"                                 \
         "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('" schema                             \
         "'));\nENDSEC;\nDATA;\n" records "ENDSEC;\nEND-ISO-10303-21;\n")

static span plant, manual;

static struct model *load(const char *path, span bytes, const struct classes *only) {
    struct model_options options = {{.threads = 1, .kernel = kernel_find(NULL)}};
    struct model *model = model_open(&diag, put_file(path, bytes), &options);
    assert_non_null(model);
    assert_true(model_load(model, only));
    return model;
}

// A path of every record of a class, a line each.
static span column(const struct model *model, const struct path *path, class_id cls) {
    struct path_reader *reader = path_reader_open(model);
    struct buf cells = {&arena};
    rec_vec records = model_list(model, &arena, cls);
    EACH (const rec, r, records) {
        buf_add(&cells, path_cell(reader, &arena, path, *r, false));
        buf_char(&cells, '\n');
    }
    path_reader_close(reader);
    return buf_span(&cells);
}

TEST(every_word_has_its_own_name_and_is_in_the_manual) {
    const struct path_word *word;
    for (size_t i = 0; (word = path_word_at(i)); i++) {
        assert_ptr_equal(path_word_find(span_of(word->name)), word);
        assert_true(!word->alias || path_word_find(span_of(word->alias)) == word);
        assert_true(!word->read != !word->read_list);
        assert_mentions(manual.at, arena_format(&arena, "`%s`", word->name).at);
    }
}

TEST(every_word_gives_the_same_from_only_the_classes_that_it_needs) {
    static const class_id subjects[] = {IfcPipeSegment, IfcPipeSegmentType, IfcSpace};
    struct model *whole = load("plant.ifc", plant, NULL);
    span compressed = gzipped(plant);
    struct paths paths = {{&diag}};
    size_t partial_loads = 0;
    for (size_t i = 0; path_word_at(i); i++) {
        const struct path *path = paths_add(&paths, span_of(path_word_at(i)->name));
        for (const class_id *cls = subjects; cls < subjects + COUNT_OF(subjects); cls++) {
            struct classes own = {0};
            classes_add(&own, whole->schema, *cls);
            struct classes needed = own;
            if (!path_needs(path, whole->schema, &own, &needed))
                continue;
            struct model *partial = load("plant.gz", compressed, &needed);
            partial->name = whole->name;
            partial_loads += model_size(partial) < model_size(whole);
            assert_span(column(partial, path, *cls), column(whole, path, *cls));
            model_close(partial);
        }
    }
    assert_true(partial_loads > 50);
    paths_free(&paths);
    model_close(whole);
}

static void read_seven(struct path_context *context, rec r) {
    emit_number(context, r, 7, NO_UNIT);
}

TEST(a_word_that_states_nothing_else_loads_everything) {
    struct model *model = load("m.ifc", MODEL("IFC4", "#1=IFCMATERIAL('Steel',$,$);\n"), NULL);
    struct path_word word = {"seven", read_seven};
    const struct path path = {SPAN("seven"), &(struct path_step){PATH_STEP_WORD, .word = &word}, 1};
    struct classes needed = {0};
    assert_false(path_needs(&path, model->schema, NULL, &needed));
    assert_false(path_streams(&path, model->schema, NULL));
    assert_span(column(model, &path, IfcMaterial), SPAN("7\n"));
    word.read = NULL;
    assert_span(column(model, &path, IfcMaterial), SPAN("\n"));
    model_close(model);
}

#define PIPE_WITH_SETS                                                                             \
    MODEL("IFC4", "#1=IFCPIPESEGMENT('a',$,'Riser',$,$,$,$,$,.GUTTER.);\n"                         \
                  "#2=IFCPIPESEGMENTTYPE('b',$,$,$,$,(#20),$,$,$,.GUTTER.);\n"                     \
                  "#3=IFCRELDEFINESBYTYPE('c',$,$,$,(#1),#2);\n"                                   \
                  "#4=IFCRELDEFINESBYPROPERTIES('d',$,$,$,(#1),#10);\n"                            \
                  "#5=IFCRELDEFINESBYPROPERTIES('e',$,$,$,(#1),#30);\n"                            \
                  "#10=IFCPROPERTYSET('f',$,'P',$,(#11,#12,#13,#14,#15,#16,#17,#18));\n"           \
                  "#11=IFCPROPERTYSINGLEVALUE('Twice',$,$,$);\n"                                   \
                  "#12=IFCPROPERTYSINGLEVALUE('Twice',$,IfcText('own'),$);\n"                      \
                  "#13=IFCPROPERTYSINGLEVALUE('Unset',$,$,$);\n"                                   \
                  "#14=IFCPROPERTYLISTVALUE('List',$,(IFCINTEGER(1),IFCBOOLEAN(.T.)),$);\n"        \
                  "#15=IFCPROPERTYSINGLEVALUE('Pair',$,IFCCOMPLEXNUMBER((1.,2.)),$);\n"            \
                  "#16=IFCPROPERTYSINGLEVALUE('Odd',$,IFCNOSUCHTYPE(1.),$);\n"                     \
                  "#17=IFCPROPERTYSINGLEVALUE('Never',$,$,$);\n"                                   \
                  "#18=IFCPROPERTYSINGLEVALUE('Twice',$,IFCTEXT('later'),$);\n"                    \
                  "#20=IFCPROPERTYSET('g',$,'P',$,(#21,#22,#23));\n"                               \
                  "#21=IFCPROPERTYSINGLEVALUE('Twice',$,IFCLABEL('typed'),$);\n"                   \
                  "#22=IFCPROPERTYSINGLEVALUE('Unset',$,IFCPOSITIVELENGTHMEASURE(5.),$);\n"        \
                  "#23=IFCPROPERTYSINGLEVALUE('Never',$,$,$);\n"                                   \
                  "#30=IFCELEMENTQUANTITY('h',$,'Q',$,$,(#31));\n"                                 \
                  "#31=IFCQUANTITYAREA('Area',$,$,2.,$);\n"                                        \
                  "#40=IFCCARTESIANPOINT((1.,2.));\n")

TEST(a_datum_has_its_ifc_type) {
    static const struct {
        uint64_t id;
        const char *path, *types;
    } cases[] = {
        {1, "Name", "IfcLabel;"},
        {1, "PredefinedType", "IfcPipeSegmentTypeEnum;"},
        {1, "P.Twice", "IfcText;"},
        {1, "P.Unset", "IfcPositiveLengthMeasure;"},
        {1, "type.P.Twice", "IfcLabel;"},
        {1, "P.List", "IfcInteger;IfcBoolean;"},
        {1, "P.Pair", "IfcComplexNumber;IfcComplexNumber;"},
        {1, "Q.Area", "IfcAreaMeasure;"},
        {40, "Coordinates", "IfcLengthMeasure;IfcLengthMeasure;"},
        {1, "P.Odd", "none;"},
        {1, "type", "none;"},
        {1, "id", "none;"},
    };
    struct model *model = load("m.ifc", PIPE_WITH_SETS, NULL);
    struct path_reader *reader = path_reader_open(model);
    struct paths paths = {{&diag}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct path *path = paths_add(&paths, span_of(cases[i].path));
        for (int turn = 0; turn < 2; turn++) { // the second is from the caches
            datum_vec data = path_read(reader, &arena, path, model_find(model, cases[i].id));
            struct buf types = {&arena};
            EACH (const struct datum, datum, data)
                buf_format(&types, "%s;",
                           datum->type ? schema_type(model->schema, datum->type).name : "none");
            assert_string_equal(buf_string(&types), cases[i].types);
        }
    }
    path_reader_close(reader);
    paths_free(&paths);
    model_close(model);
}

TEST(a_path_and_property_find_choose_the_same_property) {
    static const struct {
        const char *name;
        uint64_t id;
        bool has_value;
    } cases[] = {{"Twice", 12, true}, {"Unset", 22, true}, {"Never", 17, false}};
    struct model *model = load("m.ifc", PIPE_WITH_SETS, NULL);
    struct path_reader *reader = path_reader_open(model);
    struct paths paths = {{&diag}};
    rec pipe = model_find(model, 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        rec found = property_find(model, &arena, pipe, SPAN("P"), span_of(cases[i].name)).property;
        assert_int_equal(model_id(model, found), cases[i].id);
        const struct path *path = paths_add(&paths, arena_format(&arena, "P.%s", cases[i].name));
        datum_vec data = path_read(reader, &arena, path, pipe);
        assert_int_equal(data.count, cases[i].has_value);
        assert_true(!data.count || data.at->r == found);
    }
    path_reader_close(reader);
    paths_free(&paths);
    model_close(model);
}

static void assert_ids(const struct model *model, struct bits matches, const char *wanted) {
    struct buf ids = {&arena};
    EACH_BIT (r, matches) {
        buf_unsigned(&ids, model_id(model, (rec)r));
        buf_char(&ids, ';');
    }
    assert_string_equal(buf_string(&ids), wanted);
}

TEST(one_selection_is_bound_to_two_models_at_once) {
    struct model *before =
        load("old.ifc",
             MODEL("IFC2X3", "#1=IFCFLOWSEGMENT('a',$,$,$,$,$,$,$);\n"
                             "#2=IFCPIPESEGMENTTYPE('b',$,$,$,$,$,$,$,$,.GUTTER.);\n"
                             "#3=IFCRELDEFINESBYTYPE('c',$,$,$,(#1),#2);\n"
                             "#4=IFCWALL('0Wall00000000000000001',$,$,$,$,$,$,$);\n"),
             NULL);
    struct model *after = load("new.ifc",
                               MODEL("IFC4", "#5=IFCWALL('d',$,$,$,$,$,$,$,$);\n"
                                             "#6=IFCPIPESEGMENT('a',$,$,$,$,$,$,$,$);\n"),
                               NULL);
    struct selection *selection =
        selection_open(&diag, &(struct selection_request){"pipes + 0Wall00000000000000001"});
    struct bound_selection *on_before = selection_bind(selection, before);
    struct bound_selection *on_after = selection_bind(selection, after);
    assert_ids(before, selection_run(on_before, &arena), "1;4;");
    assert_ids(after, selection_run(on_after, &arena), "6;");
    selection_report(on_before, true);
    assert_int_equal(warnings, 0);
    selection_report(on_after, true); // only this model lacks the GlobalId
    assert_int_equal(warnings, 1);

    struct invocation invocation = {.diag = &diag, .selection = selection, .bound = on_before};
    assert_ids(after, invocation_select(&invocation, after, &arena), "6;");
    assert_ids(before, invocation_select(&invocation, before, &arena), "1;4;");

    selection_unbind(on_before);
    selection_unbind(on_after);
    selection_close(selection);
    model_close(before);
    model_close(after);
}

int main(void) {
    struct arena lasting = {&diag};
    arena = lasting;
    plant = arena_copy(&lasting, get_file("fixtures/plant.ifc"));
    manual = arena_copy(&lasting, get_file("docs/queries.md"));
    arena_free(&arena);
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(every_word_has_its_own_name_and_is_in_the_manual),
        WITH_FIXTURE(every_word_gives_the_same_from_only_the_classes_that_it_needs),
        WITH_FIXTURE(a_word_that_states_nothing_else_loads_everything),
        WITH_FIXTURE(a_datum_has_its_ifc_type),
        WITH_FIXTURE(a_path_and_property_find_choose_the_same_property),
        WITH_FIXTURE(one_selection_is_bound_to_two_models_at_once),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_free(&lasting);
    return failures;
}
