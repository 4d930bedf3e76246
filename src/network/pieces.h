// The connected pieces of a model's network: the sets of elements that links join.
#ifndef NETWORK_PIECES_H
#define NETWORK_PIECES_H

#include "model/model.h"

// The number of the piece that an element is in; 0 if it has no link. Piece 1 has the most
// elements, and of two equal pieces, the one that starts earlier in the file comes first. The first
// call reads all links, and any thread may make it.
uint32_t network_piece(const struct model *model, rec element);

#endif
