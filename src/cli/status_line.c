#include "cli/status_line.h"

#include <math.h>
#include <pthread.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/memory.h"
#include "base/output.h"
#include "base/stats.h"
#include "base/utf8.h"

static const double SECONDS_BETWEEN_BARS = 0.1;
static const double SECONDS_BETWEEN_LOG_LINES = 10;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static size_t columns_shown;
static double last_shown;

static size_t terminal_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

// With spaces, so that it needs no escape sequence. A line that wrapped could not be drawn over.
static void draw_over(const Buffer *line, Buffer *out) {
    size_t size = utf8_prefix_size(buffer_text(line), line->size, terminal_columns() - 1);
    size_t columns = utf8_count(buffer_text(line), size);
    buffer_printf(out, "\r%.*s%*s", (int)size, buffer_text(line),
                  (int)(MAX(columns_shown, columns) - columns), "");
    columns_shown = columns;
}

static void show(const char *bar, const char *text) {
    Buffer line = {0};
    Buffer out = {0};
    pthread_mutex_lock(&lock);
    double now = clock_seconds();
    last_shown = last_shown > 0 ? last_shown : now;
    if (isatty(STDERR_FILENO)) {
        if (columns_shown == 0 || now - last_shown >= SECONDS_BETWEEN_BARS) {
            buffer_append_text(&line, bar);
            escape_terminal(&line, text, strlen(text));
            draw_over(&line, &out);
        }
    } else if (now - last_shown >= SECONDS_BETWEEN_LOG_LINES) {
        escape_terminal(&out, text, strlen(text));
        buffer_append_text(&out, "\n");
    }
    last_shown = out.size > 0 ? now : last_shown;
    output_to_standard_error(&out);
    pthread_mutex_unlock(&lock);
    buffer_finish(&out);
    buffer_finish(&line);
}

void status_line_replace(const Buffer *text) {
    Buffer blank = {0};
    pthread_mutex_lock(&lock);
    if (columns_shown > 0) {
        draw_over(&(Buffer){0}, &blank);
        buffer_append_text(&blank, "\r");
    }
    output_to_standard_error(&blank);
    output_to_standard_error(text);
    pthread_mutex_unlock(&lock);
    buffer_finish(&blank);
}

void status_line_show_share(char *what, double share, double seconds) {
    enum { BAR_WIDTH = 30 };
    char bar[BAR_WIDTH + 4] = "[";
    for (int i = 0; i < BAR_WIDTH; i++) {
        bar[i + 1] = i + 1 <= share * BAR_WIDTH ? '#' : '-';
    }
    bar[BAR_WIDTH + 1] = ']';
    bar[BAR_WIDTH + 2] = ' ';
    long left = share > 0 ? lround(seconds / share * (1 - share)) : 0;
    char *text = share > 0 ? string_printf("%s, %ld:%02ld left", what, left / 60, left % 60)
                           : string_copy(what);
    show(bar, text);
    free(text);
    free(what);
}
