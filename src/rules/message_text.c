#include "rules/message_text.h"

#include "base/number.h"

enum { WINDOW = 16 };

// With no branch and a fixed length, so that the compiler makes a few vector instructions of it.
static bool is_base64(const char window[WINDOW]) {
    uint8_t strange = 0;
    for (size_t i = 0; i < WINDOW; i++) {
        uint8_t c = (uint8_t)window[i], letter = (uint8_t)((c | ('a' - 'A')) - 'a');
        strange |= (letter > 'z' - 'a') & ((uint8_t)(c - '0') > 9) & (c != '_') & (c != '$');
    }
    return !strange;
}

const char *global_id_problem(span guid) {
    if (guid.len != GLOBAL_ID_SIZE)
        return "must be 22 letters, digits, _ or $";
    if (!is_base64(guid.at) || !is_base64(span_end(guid) - WINDOW))
        return "must hold only letters, digits, _ and $";
    return guid.at[0] >= '0' && guid.at[0] <= '3' ? NULL : "must start with 0, 1, 2 or 3";
}

const char *set_command(struct check *check, rec r, const char *assignment) {
    span guid = model_text(check->model, check->scratch, r, A_GlobalId);
    struct buf text = {check->scratch};
    buf_text(&text, "`ifcsift set '");
    if (!global_id_problem(guid)) {
        buf_add(&text, guid);
    } else {
        buf_char(&text, '#');
        buf_unsigned(&text, model_id(check->model, r));
    }
    buf_format(&text, "' %s`", assignment);
    return buf_string(&text);
}

const char *millimetres(struct check *check, double metres) {
    struct buf text = {check->scratch};
    buf_decimal(&text, metres * 1000, 5);
    buf_text(&text, " mm");
    return buf_string(&text);
}

void choices_add(struct choices *choices, const char *choice) {
    for (size_t i = 0; i < size_min(choices->count, MOST_CHOICES); i++)
        if (strcmp(choices->at[i], choice) == 0)
            return;
    if (choices->count < MOST_CHOICES)
        choices->at[choices->count] = choice;
    choices->count++;
}

const char *choices_text(struct check *check, const struct choices *choices) {
    struct buf text = {check->scratch};
    for (size_t i = 0; i < size_min(choices->count, MOST_CHOICES); i++) {
        buf_text(&text, !i ? "" : i + 1 == choices->count ? " or " : ", ");
        buf_text(&text, choices->at[i]);
    }
    buf_text(&text, choices->count > MOST_CHOICES ? ", ..." : "");
    return buf_string(&text);
}
