// Lists of whole facets, which every sort mode starts from. Each function appends.
#pragma once

#include "base/key_sort.h"
#include "order/projection.h"

void list_facets(const Scene *scene, uint32_t index, PartArray *parts);
void list_screens(const Scene *scene, Screen screen, bool opaque, bool transparent,
                  PartArray *parts);
// All but the screens.
void list_in_file_order(const Scene *scene, bool opaque, bool transparent, PartArray *parts);
// `keys` has one for each of `parts`, and is sorted.
void add_by_keys(const PartArray *parts, Keyed *keys, PartArray *sorted);
