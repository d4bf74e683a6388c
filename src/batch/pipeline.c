#include "batch/pipeline.h"

#include <stdatomic.h>

#include "base/threads.h"
#include "order/exact/exact.h"
#include "scene/canvas.h"
#include "scene/lint.h"

// A request to the OpenGL thread. It lives on its caller's stack.
typedef struct Call {
    const Scene *scene;
    const DrawOrder *order;
    PassStream *ahead;
    Picture *picture;       // to render,
    History *history;       // to explain,
    SamplePattern *samples; // or to ask where the samples are
    Stats *stats;
    Diagnostics *diagnostics;
    bool done, succeeded;
    struct Call *next;
} Call;

// A scene on its way through, with its canvases. It lives on its caller's stack too.
typedef struct Job {
    Scene *scene;
    double started;
    atomic_size_t canvases_done;
    Picture picture;
    struct Job *next;
} Job;

struct Pipeline {
    ContextRequest request;
    ShaderCache shader_cache;
    Caches caches;
    pthread_t thread;
    AttemptArray attempts;

    pthread_mutex_t lock;
    pthread_cond_t called, answered;
    Call *calls; // first come, first served
    Job *jobs;   // the latest first
    bool has_context, closing;
};

// NULL when the pipeline is closing.
static Call *wait_for_call(Pipeline *pipeline) {
    pthread_mutex_lock(&pipeline->lock);
    while (!pipeline->calls && !pipeline->closing) {
        pthread_cond_wait(&pipeline->called, &pipeline->lock);
    }
    Call *call = pipeline->calls;
    pipeline->calls = call ? call->next : NULL;
    pthread_mutex_unlock(&pipeline->lock);
    return call;
}

// Callers sleep until they are answered, so the orders of the waiting calls stay as they are.
static void precompile(Pipeline *pipeline, Renderer *renderer, const Call *call) {
    double start = clock_seconds();
    ARRAY(const DrawOrder *) orders = {0};
    array_push(&orders, call->order);
    pthread_mutex_lock(&pipeline->lock);
    for (const Call *waiting = pipeline->calls; waiting; waiting = waiting->next) {
        if (waiting->picture) {
            array_push(&orders, waiting->order);
        }
    }
    pthread_mutex_unlock(&pipeline->lock);
    renderer_precompile(renderer, orders.items, orders.count);
    array_finish(&orders);
    stats_charge(call->stats, STAGE_DRAW, start);
}

static bool answer(Pipeline *pipeline, Renderer *renderer, const Call *call, bool first) {
    if (renderer && call->samples) {
        *call->samples = renderer_sample_pattern(renderer, call->scene->settings.samples);
        return true;
    }
    if (renderer && call->history) {
        return renderer_explain(renderer, call->order, call->history, call->stats,
                                call->diagnostics);
    }
    if (renderer) {
        precompile(pipeline, renderer, call);
        return renderer_draw(renderer, call->order, call->ahead, call->picture, call->stats,
                             call->diagnostics);
    }
    if (first) {
        gl_report_attempts(&pipeline->attempts, call->diagnostics);
        return false;
    }
    return diagnostics_error(call->diagnostics, STATUS_NO_DRIVER, call->scene->source.name,
                             "not rendered: there is no OpenGL context");
}

static void *serve(void *argument) {
    Pipeline *pipeline = argument;
    double start = clock_seconds();
    GlContext *context = gl_context_create(&pipeline->request, &pipeline->attempts);
    Renderer *renderer = context ? renderer_create(context, pipeline->shader_cache) : NULL;
    double startup_seconds = clock_seconds() - start;
    pthread_mutex_lock(&pipeline->lock);
    pipeline->has_context = context != NULL;
    pthread_mutex_unlock(&pipeline->lock);

    bool first = true;
    for (Call *call; (call = wait_for_call(pipeline)); first = false) {
        call->stats->seconds[STAGE_CONTEXT] += first ? startup_seconds : 0;
        call->succeeded = answer(pipeline, renderer, call, first);
        pthread_mutex_lock(&pipeline->lock);
        call->done = true;
        pthread_cond_broadcast(&pipeline->answered);
        pthread_mutex_unlock(&pipeline->lock);
    }
    renderer_destroy(renderer);
    return NULL;
}

static bool make_call(Pipeline *pipeline, Call *call) {
    pthread_mutex_lock(&pipeline->lock);
    Call **last = &pipeline->calls;
    while (*last) {
        last = &(*last)->next;
    }
    *last = call;
    pthread_cond_signal(&pipeline->called);
    while (!call->done) {
        pthread_cond_wait(&pipeline->answered, &pipeline->lock);
    }
    pthread_mutex_unlock(&pipeline->lock);
    return call->succeeded;
}

Pipeline *pipeline_create(const ContextRequest *request) {
    Pipeline *pipeline = memory_zeroed(1, sizeof *pipeline);
    pipeline->request = *request;
    pipeline->caches = caches_create();
    pthread_mutex_init(&pipeline->lock, NULL);
    pthread_cond_init(&pipeline->called, NULL);
    pthread_cond_init(&pipeline->answered, NULL);
    pipeline->shader_cache = gl_prepare_environment();
    pipeline->thread = thread_start(serve, pipeline);
    return pipeline;
}

void pipeline_destroy(Pipeline *pipeline) {
    if (!pipeline) {
        return;
    }
    pthread_mutex_lock(&pipeline->lock);
    pipeline->closing = true;
    pthread_cond_signal(&pipeline->called);
    pthread_mutex_unlock(&pipeline->lock);
    pthread_join(pipeline->thread, NULL);
    pthread_cond_destroy(&pipeline->answered);
    pthread_cond_destroy(&pipeline->called);
    pthread_mutex_destroy(&pipeline->lock);
    gl_attempts_finish(&pipeline->attempts);
    caches_destroy(&pipeline->caches);
    free(pipeline);
}

bool pipeline_load(Pipeline *pipeline, ListedScene *listed, const Overrides *overrides,
                   Scene *scene, Stats *stats, Diagnostics *diagnostics) {
    return scene_open(scene, listed,
                      (SceneRequest){.overrides = overrides, .caches = pipeline->caches}, stats,
                      diagnostics);
}

static bool find_samples(Pipeline *pipeline, Call call, SamplePattern *samples) {
    *samples = ONE_SAMPLE;
    call.samples = samples;
    return call.scene->settings.samples == 1 || make_call(pipeline, &call);
}

static bool order_and_call(Pipeline *pipeline, Call call) {
    SamplePattern samples = ONE_SAMPLE;
    if (call.scene->settings.sort == SORT_PEEL && !find_samples(pipeline, call, &samples)) {
        return false;
    }
    double start = clock_seconds();
    DrawOrder order;
    bool ok = draw_order_init(&order, call.scene, &samples, call.diagnostics);
    stats_charge(call.stats, STAGE_ORDER, start);
    if (ok) {
        call.stats->tangled_tiles += order.tangled_tiles.count;
        call.order = &order;
        call.ahead = call.picture ? render_ahead(&order) : NULL;
        ok = make_call(pipeline, &call);
        pass_stream_destroy(call.ahead);
    }
    draw_order_finish(&order);
    return ok;
}

// Draws the canvases that `call` needs. End the job either way.
static bool begin_job(Pipeline *pipeline, Job *job, Scene *scene, const Call *call) {
    pthread_mutex_lock(&pipeline->lock);
    *job = (Job){.scene = scene, .started = clock_seconds(), .next = pipeline->jobs};
    pipeline->jobs = job;
    pthread_mutex_unlock(&pipeline->lock);
    bool ok = true;
    for (size_t i = 0; ok && i < scene->canvases.count; job->canvases_done = ++i) {
        Scene *canvas = scene->canvases.items[i];
        if (canvas->unused || canvas == call->scene) {
            continue;
        }
        job->picture.as_floats = true;
        ok = order_and_call(pipeline, (Call){.scene = canvas,
                                             .picture = &job->picture,
                                             .stats = call->stats,
                                             .diagnostics = call->diagnostics});
        scene_drop_canvas_textures(canvas);
        if (ok) {
            double start = clock_seconds();
            scene_fill_canvas_textures(scene, i, &job->picture.floats);
            picture_finish(&job->picture);
            stats_charge(call->stats, STAGE_READ_BACK, start);
        }
        job->picture.as_floats = false;
        job->picture.share_drawn = 0;
    }
    return ok;
}

static void end_job(Pipeline *pipeline, Job *job) {
    for (size_t i = 0; i <= job->scene->canvases.count; i++) {
        scene_drop_canvas_textures(scene_or_canvas(job->scene, i));
    }
    pthread_mutex_lock(&pipeline->lock);
    Job **link = &pipeline->jobs;
    while (*link != job) {
        link = &(*link)->next;
    }
    *link = job->next;
    pthread_mutex_unlock(&pipeline->lock);
}

bool pipeline_render(Pipeline *pipeline, Scene *scene, Image *image, Stats *stats,
                     Diagnostics *diagnostics) {
    Job job;
    Call call = {
        .scene = scene, .picture = &job.picture, .stats = stats, .diagnostics = diagnostics};
    bool ok = begin_job(pipeline, &job, scene, &call) && order_and_call(pipeline, call);
    end_job(pipeline, &job);
    *image = job.picture.image;
    if (ok) {
        scene_warn_if_blank(scene, image, diagnostics);
    }
    return ok;
}

bool pipeline_explain(Pipeline *pipeline, Scene *scene, const Scene *subject, History *history,
                      Stats *stats, Diagnostics *diagnostics) {
    Job job;
    Call call = {.scene = subject, .history = history, .stats = stats, .diagnostics = diagnostics};
    bool ok = begin_job(pipeline, &job, scene, &call) && order_and_call(pipeline, call);
    end_job(pipeline, &job);
    return ok;
}

bool pipeline_count_layers(Pipeline *pipeline, Scene *scene, uint32_t *counts, Stats *stats,
                           Diagnostics *diagnostics) {
    Job job;
    Call call = {.scene = scene, .stats = stats, .diagnostics = diagnostics};
    SamplePattern samples;
    bool ok = begin_job(pipeline, &job, scene, &call) && find_samples(pipeline, call, &samples) &&
              count_layers(scene, &samples, counts, diagnostics);
    end_job(pipeline, &job);
    return ok;
}

Activity pipeline_activity(Pipeline *pipeline) {
    Activity activity = {0};
    pthread_mutex_lock(&pipeline->lock);
    const Job *job = pipeline->jobs;
    while (job && job->next) {
        job = job->next;
    }
    if (job) {
        activity = (Activity){string_copy(job->scene->source.name), clock_seconds() - job->started,
                              ((double)job->canvases_done + job->picture.share_drawn) /
                                  (double)(job->scene->canvases.count + 1)};
    }
    pthread_mutex_unlock(&pipeline->lock);
    return activity;
}

const Attempt *pipeline_context(Pipeline *pipeline) {
    pthread_mutex_lock(&pipeline->lock);
    bool ready = pipeline->has_context;
    pthread_mutex_unlock(&pipeline->lock);
    return ready ? &pipeline->attempts.items[pipeline->attempts.count - 1] : NULL;
}
