#include "scene/coloring/coloring.h"

// The first that takes a shape colours it, and the last takes all.
#define COLORINGS(X) X(SPLAT) X(BACKDROP) X(GROUND) X(USER_SHADER) X(PHYSICAL) X(HEADLIGHT)

#define DECLARE(name) extern const Coloring name##_COLORING;
#define ADDRESS(name) &name##_COLORING,
COLORINGS(DECLARE)

const Coloring *coloring_for(const ColoringChoice *choice) {
    static const Coloring *const colorings[] = {COLORINGS(ADDRESS)};
    const Coloring *const *coloring = colorings;
    while (!(*coloring)->takes(choice)) {
        coloring++;
    }
    return *coloring;
}
