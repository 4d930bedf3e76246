// Parses an argument of --require, such as `fp_model_flow_fitting [Pipe, Bend]`.
#include "rules/functional_part/group.h"

static const char *const part_names[ROLE_COUNT] = {
    [ROLE_SEGMENT] = SEGMENT_PART_NAME,
    [ROLE_FITTING] = FITTING_PART_NAME,
};

static span trim_end(span text) {
    while (text.len && (ascii_space(text.at[text.len - 1]) || text.at[text.len - 1] == '_'))
        text.len--;
    return text;
}

// Removes an ending, ignoring letter case, spaces and underscores. False if the text lacks it.
static bool take_ending(span *text, span ending) {
    span rest = trim_end(*text);
    for (ending = trim_end(ending); ending.len; ending = trim_end(ending)) {
        if (!rest.len || ascii_upper(rest.at[--rest.len]) != ascii_upper(ending.at[--ending.len]))
            return false;
        rest = trim_end(rest);
    }
    *text = rest;
    return true;
}

bool parameter_is(span typed, span name) {
    take_ending(&typed, SPAN("SEGMENT"));
    take_ending(&name, SPAN("SEGMENT"));
    return name.len && take_ending(&typed, name) && !typed.len;
}

static enum flow_service service_named(span typed) {
    take_ending(&typed, SPAN("FITTING"));
    for (int service = NO_SERVICE + 1; service < SERVICE_COUNT; service++)
        if (parameter_is(typed, span_of(service_name((enum flow_service)service))))
            return (enum flow_service)service;
    return NO_SERVICE;
}

// A standard predefined type of one service; NULL past the last.
static const char *predefined_type_at(const struct schema *schema, enum flow_service service,
                                      enum flow_role role, size_t index) {
    class_id cls = class_type_of(service_class(service, role));
    schema = schema_lenient(schema);
    int position = schema_position(schema, cls, A_PredefinedType);
    if (position < 0)
        return NULL;
    type_id type = schema_attributes(schema, cls).at[position].type;
    return index < schema_type(schema, type).count ? schema_item(schema, type, index) : NULL;
}

void requirement_predefined_types(const struct part_requirement *requirement,
                                  const struct schema *schema, struct choice_list *choices) {
    const char *predefined_type;
    for (size_t i = 0;
         (predefined_type = predefined_type_at(schema, requirement->service, requirement->role, i));
         i++)
        choices_add(choices, predefined_type);
}

static bool is_standard_predefined_type(span typed, enum flow_role role) {
    const struct schema *newest = schema_get(SCHEMA_COUNT - 1);
    const char *predefined_type;
    for (int service = NO_SERVICE + 1; service < SERVICE_COUNT; service++)
        for (size_t i = 0;
             (predefined_type = predefined_type_at(newest, (enum flow_service)service, role, i));
             i++)
            if (parameter_is(typed, span_of(predefined_type)))
                return true;
    return false;
}

static bool parse_parameters(struct diag *diag, const char *text, span rest,
                             struct part_requirement *requirement) {
    span first = NO_SPAN, second = NO_SPAN;
    span_split(&rest, ',', &first);
    bool two = span_split(&rest, ',', &second);
    if (rest.at)
        return fail(
            diag,
            "--require '%s': there are two parameters at most: a service and a predefined type",
            text);
    first = span_trim(first);
    requirement->service = service_named(first);
    requirement->predefined_type = span_trim(second);
    if (requirement->service != NO_SERVICE || !first.len)
        return true;
    if (two || !is_standard_predefined_type(first, requirement->role))
        return fail(diag,
                    "--require '%s': '%.*s' is no service; use Pipe, Duct, Cable or CableCarrier",
                    text, SPAN_ARG(first));
    requirement->predefined_type = first;
    return true;
}

// The role whose functional part is named before the brackets; or ROLE_COUNT.
static enum flow_role role_named(const char *text) {
    span name = span_trim((span){text, strcspn(text, "[")});
    int role = 0;
    while (role < ROLE_COUNT && !span_is_nocase(name, part_names[role]))
        role++;
    return (enum flow_role)role;
}

bool names_functional_part(const char *text) {
    return role_named(text) != ROLE_COUNT;
}

bool requirement_parse(struct diag *diag, const char *text, struct part_requirement *requirement) {
    span all = span_trim(span_of(text));
    const char *bracket = memchr(all.at, '[', all.len);
    *requirement = (struct part_requirement){text, role_named(text), NO_SERVICE, NO_SPAN};
    if (!bracket)
        return true;
    if (strpbrk(bracket + 1, "[]") != span_end(all) - 1 || !span_ends(all, "]"))
        return fail(
            diag, "--require '%s': the parameters go in one pair of brackets, as in %s[Pipe]", text,
            requirement->role == ROLE_SEGMENT ? SEGMENT_PART_NAME : FITTING_PART_NAME);
    return parse_parameters(diag, text, span_between(bracket + 1, span_end(all) - 1), requirement);
}
