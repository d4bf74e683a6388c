#include "batch/task.h"

#include <string.h>

// Both ways are one description, so that they cannot drift apart.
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

// `*block` is NULL in both processes, or in neither.
static void carry_block(Passage *passage, void *pointer, size_t size) {
    void **block = pointer;
    if (*block && passage->unpacking) {
        *block = memory_allocate(size + 1, 1);
    }
    carry(passage, *block, *block ? size : 0);
}

static void carry_text(Passage *passage, char **text) {
    size_t size = *text && !passage->unpacking ? strlen(*text) + 1 : 0;
    carry(passage, &size, sizeof size);
    carry_block(passage, (void *)text, size);
}

#define CARRY_ITEMS(passage, array)                                                                \
    ((array)->capacity = (array)->count,                                                           \
     carry_block(passage, (void *)&(array)->items, (array)->count * sizeof *(array)->items))

static void carry_diagnostics(Passage *passage, Diagnostics *diagnostics) {
    if (passage->unpacking) {
        diagnostics_finish(diagnostics);
    }
    carry(passage, diagnostics, sizeof *diagnostics);
    CARRY_ITEMS(passage, &diagnostics->list);
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        Diagnostic *one = &diagnostics->list.items[i];
        carry_text(passage, &one->file);
        carry_text(passage, &one->message);
        carry_text(passage, &one->line_text);
        CARRY_ITEMS(passage, &one->hints);
        for (size_t j = 0; j < one->hints.count; j++) {
            carry_text(passage, &one->hints.items[j]);
        }
    }
}

// A history points into the scene, which both processes have at the same address.
static void carry_task(Passage *passage, Task *task) {
    const Settings *settings = &task->scene->settings;
    carry(passage, &task->succeeded, sizeof task->succeeded);
    carry(passage, &task->context, sizeof task->context);
    carry(passage, task->stats, sizeof *task->stats);
    carry_diagnostics(passage, task->diagnostics);
    if (task->succeeded && task->image) {
        carry(passage, task->image, sizeof *task->image);
        carry_block(passage, (void *)&task->image->samples, image_size(task->image));
    } else if (task->succeeded && task->history) {
        carry(passage, task->history, sizeof *task->history);
        CARRY_ITEMS(passage, &task->history->steps);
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
