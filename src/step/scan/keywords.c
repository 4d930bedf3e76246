#include "step/scan/keywords.h"

#include "step/lex/lexer.h"

bool keywords_init(struct keywords *keywords, struct diag *diag, tag_fn *tag_of) {
    *keywords = (struct keywords){{diag}, PTHREAD_MUTEX_INITIALIZER, tag_of};
    keywords->tags = arena_resize(&keywords->arena, NULL, 0, MAX_KEYWORDS * sizeof(uint16_t));
    return keywords->tags != NULL;
}

void keywords_free(struct keywords *keywords) {
    arena_free(&keywords->arena);
    pthread_mutex_destroy(&keywords->lock);
}

static uint32_t add_name(struct keywords *keywords, span name) {
    uint32_t number = names_find(&keywords->names, name);
    if (number != NOT_FOUND)
        return number;
    if (keywords->names.texts.count == MAX_KEYWORDS) {
        fail_at(keywords->arena.diag, 0, "more than the limit of %d different keywords",
                MAX_KEYWORDS);
        return NOT_FOUND;
    }
    number = names_add_copy(&keywords->names, &keywords->arena, name);
    if (number != NOT_FOUND)
        keywords->tags[number] = keywords->tag_of ? keywords->tag_of(name) : 0;
    return number;
}

uint32_t keywords_add(struct keywords *keywords, span written) {
    struct arena scratch = {keywords->arena.diag};
    char small[128];
    char *name = written.len <= sizeof small ? small : NEW_ARRAY(&scratch, char, written.len);
    if (!name)
        return NOT_FOUND;
    size_t len = 0;
    for (size_t i = 0; i < written.len; i++)
        if (!is_break(written.at[i]))
            name[len++] = ascii_upper(written.at[i]);
    pthread_mutex_lock(&keywords->lock);
    uint32_t number = add_name(keywords, (span){name, len});
    pthread_mutex_unlock(&keywords->lock);
    arena_free(&scratch);
    return number;
}
