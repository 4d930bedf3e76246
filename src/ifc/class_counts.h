// Describes a list of records by their classes, for a message.
#ifndef IFC_CLASS_COUNTS_H
#define IFC_CLASS_COUNTS_H

#include "model/model.h"

// Appends "IfcValve (3), IfcPump (1)": the commonest effective classes, and then "others (N)" for
// the rest. NO_REC counts among the others. Appends nothing if the list holds only NO_REC.
void buf_class_counts(struct buf *text, const struct model *model, rec_vec records);

#endif
