#include "batch/task.h"

#include <string.h>

// Packing and unpacking are one description, so that they cannot drift apart. Only plain bytes
// cross: what is behind a pointer is carried by itself, and the pointer is not.
typedef struct {
    Buffer *bytes;
    bool unpacking;
    size_t next;
} Passage;

static void carry(Passage *passage, void *data, size_t size) {
    if (size > 0 && passage->unpacking) {
        memcpy(data, passage->bytes->data + passage->next, size);
        passage->next += size;
    } else if (size > 0) {
        buffer_append(passage->bytes, data, size);
    }
}

#define CARRY(passage, field) carry(passage, &(field), sizeof(field))

// Carries an array's count, and makes room for its items.
#define CARRY_COUNT(passage, array)                                                                \
    (CARRY(passage, (array)->count), array_reserve(array, (array)->count))

// When unpacking, whatever `*text` held is ignored.
static void carry_text(Passage *passage, char **text) {
    size_t size = !passage->unpacking && *text ? strlen(*text) + 1 : 0;
    CARRY(passage, size);
    if (passage->unpacking) {
        *text = size > 0 ? memory_allocate(size, 1) : NULL;
    }
    carry(passage, *text, size);
}

static void carry_diagnostics(Passage *passage, Diagnostics *diagnostics) {
    if (passage->unpacking) {
        diagnostics_finish(diagnostics);
    }
    CARRY(passage, diagnostics->status);
    CARRY(passage, diagnostics->errors);
    CARRY(passage, diagnostics->warnings);
    CARRY_COUNT(passage, &diagnostics->list);
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        Diagnostic *one = &diagnostics->list.items[i];
        *one = passage->unpacking ? (Diagnostic){0} : *one;
        CARRY(passage, one->status);
        CARRY(passage, one->line);
        CARRY(passage, one->rank);
        CARRY(passage, one->offset);
        CARRY(passage, one->length);
        carry_text(passage, &one->file);
        carry_text(passage, &one->message);
        carry_text(passage, &one->line_text);
        CARRY_COUNT(passage, &one->hints);
        for (size_t j = 0; j < one->hints.count; j++) {
            carry_text(passage, &one->hints.items[j]);
        }
    }
}

static void carry_snapshot(Passage *passage, Task *task) {
    long frames = task->snapshot.frames;
    CARRY(passage, frames);
    if (passage->unpacking && frames > 0) {
        snapshot_init(&task->snapshot, task->scene);
        task->snapshot.frames = frames;
    }
    for (size_t i = 0; frames > 0 && i < task->snapshot.pictures.count; i++) {
        const TextureLevel *picture = &task->snapshot.pictures.items[i];
        carry(passage, picture->texels, snapshot_picture_size(picture));
    }
}

static void carry_task(Passage *passage, Task *task) {
    const Settings *settings = &task->scene->settings;
    CARRY(passage, task->succeeded);
    CARRY(passage, task->context.label);
    CARRY(passage, task->context.driver);
    CARRY(passage, *task->stats);
    carry_diagnostics(passage, task->diagnostics);
    carry_snapshot(passage, task);
    if (task->succeeded && task->image) {
        if (passage->unpacking) {
            *task->image = image_for_scene(task->scene, settings->width, settings->height);
        }
        carry(passage, task->image->samples, image_size(task->image));
    } else if (task->succeeded && task->history) {
        History *history = task->history;
        CARRY(passage, history->sample_count);
        CARRY(passage, history->background);
        CARRY(passage, history->pixel);
        CARRY_COUNT(passage, &history->steps);
        carry(passage, history->steps.items, history->steps.count * sizeof(Step));
    } else if (task->succeeded && task->counts) {
        carry(passage, task->counts,
              sizeof *task->counts * (size_t)settings->width * (size_t)settings->height);
    }
}

void task_pack(Task *task, Buffer *packed) {
    carry_task(&(Passage){packed, false, 0}, task);
}

void task_unpack(Task *task, Buffer *packed) {
    carry_task(&(Passage){packed, true, 0}, task);
}
