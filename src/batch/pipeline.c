#include "batch/pipeline.h"

#include "base/threads.h"

// A request to the OpenGL thread. It lives on its caller's stack.
typedef struct Call {
    const DrawOrder *order;
    PassStream *ahead;
    Image *image;     // to render,
    History *history; // or to explain
    Stats *stats;
    Diagnostics *diagnostics;
    bool done, succeeded;
    struct Call *next;
} Call;

struct Pipeline {
    ContextRequest request;
    Caches caches;
    pthread_t thread;
    AttemptArray attempts;

    pthread_mutex_t lock;
    pthread_cond_t called, answered;
    Call *calls; // first come, first served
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

static bool answer(const Pipeline *pipeline, Renderer *renderer, const Call *call, bool first) {
    if (renderer) {
        return call->history ? renderer_explain(renderer, call->order, call->history, call->stats,
                                                call->diagnostics)
                             : renderer_draw(renderer, call->order, call->ahead, call->image,
                                             call->stats, call->diagnostics);
    }
    if (first) {
        gl_report_attempts(&pipeline->attempts, call->diagnostics);
        return false;
    }
    return diagnostics_error(call->diagnostics, STATUS_NO_DRIVER, call->order->scene->source.name,
                             "not rendered: there is no OpenGL context");
}

static void *serve(void *argument) {
    Pipeline *pipeline = argument;
    double start = clock_seconds();
    GlContext *context = gl_context_create(&pipeline->request, &pipeline->attempts);
    Renderer *renderer = context ? renderer_create(context) : NULL;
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
    gl_prepare_environment();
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
    SceneRequest request = {.path = listed->path,
                            .held = &listed->held,
                            .overrides = overrides,
                            .caches = pipeline->caches};
    return scene_load(scene, &request, stats, diagnostics);
}

static bool order_and_call(Pipeline *pipeline, const Scene *scene, Call call) {
    double start = clock_seconds();
    DrawOrder order;
    bool ok = draw_order_init(&order, scene, call.diagnostics);
    stats_charge(call.stats, STAGE_ORDER, start);
    if (ok) {
        call.stats->tangled_tiles += order.tangled_tiles.count;
        call.order = &order;
        call.ahead = call.image ? render_ahead(&order) : NULL;
        ok = make_call(pipeline, &call);
        pass_stream_destroy(call.ahead);
    }
    draw_order_finish(&order);
    return ok;
}

bool pipeline_render(Pipeline *pipeline, const Scene *scene, Image *image, Stats *stats,
                     Diagnostics *diagnostics) {
    return order_and_call(pipeline, scene,
                          (Call){.image = image, .stats = stats, .diagnostics = diagnostics});
}

bool pipeline_explain(Pipeline *pipeline, const Scene *scene, History *history, Stats *stats,
                      Diagnostics *diagnostics) {
    return order_and_call(pipeline, scene,
                          (Call){.history = history, .stats = stats, .diagnostics = diagnostics});
}

const Attempt *pipeline_context(Pipeline *pipeline) {
    pthread_mutex_lock(&pipeline->lock);
    bool ready = pipeline->has_context;
    pthread_mutex_unlock(&pipeline->lock);
    return ready ? &pipeline->attempts.items[pipeline->attempts.count - 1] : NULL;
}
