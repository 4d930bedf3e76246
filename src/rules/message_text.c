#include "rules/message_text.h"

#include "base/number.h"
#include "ifc/global_id.h"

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

void choices_add(struct choice_list *choices, const char *choice) {
    for (size_t i = 0; i < size_min(choices->count, MAX_CHOICES_NAMED); i++)
        if (strcmp(choices->at[i], choice) == 0)
            return;
    if (choices->count < MAX_CHOICES_NAMED)
        choices->at[choices->count] = choice;
    choices->count++;
}

const char *choices_text(struct check *check, const struct choice_list *choices) {
    struct buf text = {check->scratch};
    for (size_t i = 0; i < size_min(choices->count, MAX_CHOICES_NAMED); i++) {
        buf_text(&text, !i ? "" : i + 1 == choices->count ? " or " : ", ");
        buf_text(&text, choices->at[i]);
    }
    buf_text(&text, choices->count > MAX_CHOICES_NAMED ? ", ..." : "");
    return buf_string(&text);
}
