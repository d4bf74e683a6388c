#include "image/compare_files.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/threads.h"
#include "image/pictures.h"
#include "image/remarks.h"

typedef struct {
    PictureReader reader;
    StoredPicture picture;
    Image *given; // the decoded picture, if the caller has it
    double end;   // of the latest frame, in seconds
    Buffer *why;
    bool ok;
} Side;

#define SET_TEXT(field, ...) (void)snprintf(field, sizeof(field), __VA_ARGS__)

static void advance(void *sides, size_t index) {
    Side *side = (Side *)sides + index;
    if (side->given) {
        side->picture = (StoredPicture){.image = *side->given};
        *side->given = (Image){0};
        side->given = NULL;
    } else {
        side->ok = pictures_next(&side->reader, &side->picture, side->why);
    }
    side->end += side->picture.seconds;
}

// Formats count time in different steps, so the finer may be off by half a step of the coarser.
static bool end_together(const Side sides[2]) {
    double ticks[] = {sides[0].reader.tick, sides[1].reader.tick};
    double allowed = ticks[0] == ticks[1] ? 0 : (ticks[0] + ticks[1]) / 2;
    return fabs(sides[0].end - sides[1].end) <= allowed + 1e-7;
}

static const char *name_of(const Side *side) {
    return side->picture.name[0] ? side->picture.name : "a frame";
}

static Comparison compare_pictures(Side sides[2], size_t index, const CompareRules *rules,
                                   Image *heat_map) {
    StoredPicture *pictures[] = {&sides[0].picture, &sides[1].picture};
    Comparison found = image_compare(&pictures[0]->image, &pictures[1]->image, rules, heat_map);
    bool are_frames = index < MIN(sides[0].reader.frames, sides[1].reader.frames);
    size_t most_frames = MAX(sides[0].reader.frames, sides[1].reader.frames);
    if (pictures[0]->name[0]) {
        SET_TEXT(found.part, "%.*s", (int)sizeof found.part - 1, pictures[0]->name);
    } else if (most_frames > 1) {
        SET_TEXT(found.part, "frame %zu", index);
    }
    if (strcmp(pictures[0]->name, pictures[1]->name) != 0) {
        SET_TEXT(found.cause, "the first has %.90s where the second has %.90s", name_of(&sides[0]),
                 name_of(&sides[1]));
    } else if (are_frames && most_frames > 1 && !end_together(sides)) {
        SET_TEXT(found.cause, "it is shown for %.4g ms against %.4g ms",
                 1000 * pictures[0]->seconds, 1000 * pictures[1]->seconds);
    }
    found.matches &= !found.cause[0];
    return found;
}

static void describe_plays(uint32_t plays, char text[32]) {
    (void)snprintf(text, 32, plays > 0 ? "%u time%s" : "for ever", plays, plural(plays));
}

// After the pictures that both have. False when the further one cannot be read.
static bool compare_lengths(Side sides[2], Comparison *result) {
    const PictureReader *readers[] = {&sides[0].reader, &sides[1].reader};
    size_t frames[] = {MAX(readers[0]->frames, 1), MAX(readers[1]->frames, 1)};
    size_t longer = readers[1]->count > readers[0]->count;
    if (frames[0] != frames[1]) {
        SET_TEXT(result->part, "frame %zu", MIN(frames[0], frames[1]));
        SET_TEXT(result->cause, "only one has it, since they have %zu and %zu frames", frames[0],
                 frames[1]);
    } else if (readers[0]->count != readers[1]->count) {
        advance(sides, longer);
        image_finish(&sides[longer].picture.image);
        SET_TEXT(result->part, "%.*s", (int)sizeof result->part - 1, sides[longer].picture.name);
        SET_TEXT(result->cause, "only the %s has it", longer ? "second" : "first");
    } else if (frames[0] > 1 && readers[0]->plays != readers[1]->plays) {
        char plays[2][32];
        describe_plays(readers[0]->plays, plays[0]);
        describe_plays(readers[1]->plays, plays[1]);
        result->part[0] = '\0';
        SET_TEXT(result->cause, "the first plays %s and the second %s", plays[0], plays[1]);
    }
    return sides[longer].ok;
}

static void compare_remarks(const FilePair *pair, Comparison *result) {
    Remarks first = file_remarks(pair->files[0]);
    Remarks second = file_remarks(pair->files[1]);
    if (strcmp(first.viewing, second.viewing) != 0) {
        SET_TEXT(result->viewing, "%s against %s", first.viewing[0] ? first.viewing : "none",
                 second.viewing[0] ? second.viewing : "none");
    }
    if (!result->matches || result->cause[0]) {
        return;
    }
    if (memcmp(first.origin, second.origin, sizeof first.origin) != 0) {
        SET_TEXT(result->cause, "their display windows start at %d,%d and %d,%d", first.origin[0],
                 first.origin[1], second.origin[0], second.origin[1]);
    } else if (first.is_rounded == second.is_rounded
                   ? first.unread != second.unread || first.checksum != second.checksum
                   : first.unread && second.unread) {
        SET_TEXT(result->cause, "they differ in %s, which are compared byte for byte",
                 first.unread ? first.unread : second.unread);
    }
}

// Replaces `*kept` with `*found` if that is `wanted`, and finishes the other.
static void keep_image(Image *kept, Image *found, bool wanted) {
    image_finish(wanted && kept ? kept : found);
    if (wanted && kept) {
        *kept = *found;
        *found = (Image){0};
    }
}

bool files_compare(const FilePair *pair, const CompareRules *rules, Comparison *result) {
    Side sides[2] = {{.why = pair->why[0]}, {.why = pair->why[1]}};
    sides[1].given = pair->images[1]->samples ? pair->images[1] : NULL;
    for (int i = 0; i < 2; i++) {
        sides[i].reader.count = 1;
        sides[i].ok =
            sides[i].given || pictures_open(&sides[i].reader, pair->files[i], pair->why[i]);
    }
    *result = (Comparison){.matches = true};
    size_t shared = MIN(sides[0].reader.count, sides[1].reader.count);
    for (size_t i = 0; i < shared && sides[0].ok && sides[1].ok && result->matches; i++) {
        parallel_for(2, sides[1].given ? 1 : 2, advance, sides);
        Image heat_map = {0};
        bool is_kept = i == 0;
        if (sides[0].ok && sides[1].ok) {
            Comparison found = compare_pictures(sides, i, rules, pair->heat_map ? &heat_map : NULL);
            is_kept |= !found.matches || found.psnr < result->psnr;
            *result = is_kept ? found : *result;
        }
        keep_image(pair->images[0], &sides[0].picture.image, is_kept);
        keep_image(pair->images[1], &sides[1].picture.image, is_kept);
        keep_image(pair->heat_map, &heat_map, is_kept);
    }
    bool ok = sides[0].ok && sides[1].ok && (!result->matches || compare_lengths(sides, result));
    if (ok) {
        compare_remarks(pair, result);
        result->matches &= !result->cause[0];
        result->pictures = shared;
    }
    pictures_close(&sides[1].reader);
    pictures_close(&sides[0].reader);
    return ok;
}
