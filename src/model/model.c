// Reads the records of a model.
#include "model/model.h"

#include "schema/subclasses.h"
#include "step/lex/lexer.h"

void classes_add(struct classes *classes, const struct schema *schema, class_id cls) {
    schema_mark_subclasses(schema, cls, classes->has);
}

// Nearly every head is `#12=KEYWORD(`, perhaps with a space.
__attribute__((always_inline)) static inline bool read_plain_head(span text, size_t keyword_len,
                                                                  struct record_head *head) {
    const char *end = span_end(text), *at = skip_id(text.at + 1, end, &head->id);
    if (!at || (size_t)(end - at) < keyword_len + strlen("= ();") || *at != '=')
        return false;
    at += 1 + (at[1] == ' ');
    if (!keyword_len) {
        keyword_len = (size_t)(seek(at, end - 1, '(', '/', '\n', '\r') - at);
        if (!keyword_len || !is_keyword_char(at[keyword_len - 1]))
            return false;
    }
    head->keyword = (span){at, keyword_len};
    head->open = at + keyword_len;
    return ascii_letter(*at) && *head->open == '(';
}

// `keyword_len` is 0 if it is not known.
__attribute__((always_inline)) static inline struct record
parse_record(span text, rec r, class_id cls, size_t keyword_len) {
    struct record_head head;
    // The scanner has seen this text, but a mapped file can change under us.
    if (text.len < 2 ||
        (!read_plain_head(text, keyword_len, &head) && read_head(text.at, span_end(text), &head)))
        return (struct record){r, cls, 0, text, NO_SPAN, NO_VALUE};
    const char *end = span_end(text) - 1;
    value args = span_between(head.open, end);
    if (end[-1] != ')') // there is a space or a comment before the semicolon
        items_next(&(struct items){head.open, end}, &args);
    return (struct record){r, cls, head.id, text, head.keyword, args};
}

span model_source_text(const struct model *model, rec r) {
    return record_before(model_source_at(model, r),
                         model->bytes.at + index_offset(&model->index, (size_t)r + 1));
}

struct record model_record(const struct model *model, rec r) {
    if (r >= model_size(model))
        return (struct record){NO_REC, NO_CLASS, 0, NO_SPAN, NO_SPAN, NO_VALUE};
    const struct overlay_record *edit = overlay_edit(&model->overlay, r);
    span text = edit ? edit->text : model_source_text(model, r);
    uint32_t keyword = edit ? edit->keyword : index_keyword(&model->index, r);
    const struct keywords *keywords = &model->source->keywords;
    return parse_record(text, r, keywords->tags[keyword], keywords->names.texts.at[keyword].len);
}

struct record record_of_scanned(const struct model *model, const struct scanned_record *scanned) {
    return parse_record(scanned->text, NO_REC, model->source->keywords.tags[scanned->keyword], 0);
}

span model_class_name(const struct model *model, rec r) {
    if (r == NO_REC)
        return NO_SPAN;
    class_id cls = model_class(model, r);
    return cls ? span_of(class_name(cls))
               : model->source->keywords.names.texts.at[model_keyword(model, r)];
}

uint64_t model_id(const struct model *model, rec r) {
    return model_record(model, r).id;
}

uint64_t model_line(const struct model *model, rec r) {
    if (r >= model->index.count)
        return 0;
    return model->partial ? model->partial_lines.at[r]
                          : lines_at(&model->source->lines, index_offset(&model->index, r));
}

// Brings a list that was made from the index up to date with the overlay.
static void apply_overlay(const struct model *model, struct arena *arena, const bool *wanted,
                          rec_vec *list) {
    const struct overlay *overlay = &model->overlay;
    rec_vec merged = {0};
    const struct bits changed = overlay->changes_keywords ? overlay->edited : (struct bits){0};
    size_t edited = bits_next(changed, 0), taken = 0;
    while (taken < list->count || edited < changed.size) {
        rec r = taken < list->count ? list->at[taken] : NO_REC;
        bool was_edited = edited < changed.size && edited <= r;
        taken += !was_edited || edited == r;
        if (was_edited) {
            r = (rec)edited;
            edited = bits_next(changed, edited + 1);
        }
        if (model_has(model, r) && (!was_edited || wanted[model_keyword(model, r)]))
            PUSH(arena, &merged, r);
    }
    for (size_t r = model->index.count; r < model_size(model); r++)
        if (model_has(model, (rec)r) && wanted[model_keyword(model, (rec)r)])
            PUSH(arena, &merged, (rec)r);
    RELEASE(arena, list);
    *list = merged;
}

rec_vec model_list_keywords(const struct model *model, struct arena *arena, const bool *wanted) {
    size_t count = model->source->keywords.names.texts.count;
    if (!memchr(wanted, true, count))
        return (rec_vec){0};
    rec_vec list = index_list(&model->index, wanted, count, arena, model->threads);
    if (!overlay_is_empty(&model->overlay))
        apply_overlay(model, arena, wanted, &list);
    return list;
}

rec_vec model_list_classes(const struct model *model, struct arena *arena,
                           const struct classes *classes) {
    const struct keywords *keywords = &model->source->keywords;
    bool *wanted = NEW_ARRAY(arena, bool, keywords->names.texts.count);
    if (!wanted)
        return (rec_vec){0};
    for (size_t keyword = 0; keyword < keywords->names.texts.count; keyword++)
        wanted[keyword] = classes->has[keywords->tags[keyword]];
    return model_list_keywords(model, arena, wanted);
}

rec_vec model_list(const struct model *model, struct arena *arena, class_id cls) {
    struct classes classes = {0};
    classes_add(&classes, model->schema, cls);
    return model_list_classes(model, arena, &classes);
}
