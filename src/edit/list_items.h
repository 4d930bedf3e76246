// Splits a user's text into the items of a list.
//
// `table` joins items by ", ", but an item may hold that too: `Hall, east, Store` may be two rooms
// or three. So an item that the list has already stays whole, and so does one in double quotes.
#ifndef EDIT_LIST_ITEMS_H
#define EDIT_LIST_ITEMS_H

#include "edit/parse_value.h"

typedef VEC(struct user_value) user_value_vec;

// Gives at least one item. `old` is the STEP list that the new one replaces, and `choices` is that
// of the items that are allowed; either may be NO_VALUE. False, with parser->error set, if an old
// item that holds a comma was edited, so that nothing tells where the new one ends.
bool split_items(struct value_parser *parser, const struct user_value *input, value old,
                 value choices, user_value_vec *items);

// Whether text holds what joins two items.
bool holds_item_separator(span text);

#endif
