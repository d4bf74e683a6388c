#include "batch/pipeline.h"

#include <stdatomic.h>

#include "base/isolate.h"
#include "base/threads.h"
#include "batch/snapshots.h"
#include "batch/task.h"
#include "model/read.h"
#include "order/exact/exact.h"
#include "scene/canvas.h"
#include "scene/lint.h"
#include "shadow/casters.h"
#include "shadow/map.h"

// A request to the OpenGL thread. It lives on its caller's stack.
typedef struct Call {
    const Scene *scene;
    const DrawOrder *order;
    PassStream *ahead;
    Task *task;                // to step its frames, or to ask for its macro,
    Picture *picture;          // to render,
    History *history;          // to explain,
    SamplePattern *samples;    // to ask where the samples are,
    bool only_compiles;        // or to check the user's shaders
    _Atomic float *share_done; // of the frames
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
    _Atomic float share_stepped;
    Picture picture;
    struct Job *next;
} Job;

struct Pipeline {
    ContextRequest request;
    ShaderCache shader_cache;
    Caches caches;
    Cache *casters;      // of shadows
    Snapshots snapshots; // for the OpenGL thread alone, or with a timeout under `turn`
    pthread_t thread;
    AttemptArray attempts;
    double timeout;
    pthread_mutex_t turn; // one process draws at a time, so that its time is its own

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
        if (waiting->picture && waiting->order) { // one that asks for the samples has none yet
            array_push(&orders, waiting->order);
        }
    }
    pthread_mutex_unlock(&pipeline->lock);
    renderer_precompile(renderer, orders.items, orders.count);
    array_finish(&orders);
    stats_charge(call->stats, STAGE_DRAW, start);
}

// The call's `order` is the first of one for each canvas.
static bool step(Pipeline *pipeline, Renderer *renderer, const Call *call) {
    Task *task = call->task;
    task->snapshot = snapshots_find(&pipeline->snapshots, task->scene);
    if (task->snapshot.frames == task->scene->last_frame) {
        return true;
    }
    if (!renderer_step(renderer, task->scene, call->order, &task->snapshot, call->share_done,
                       call->stats, call->diagnostics)) {
        snapshot_finish(&task->snapshot);
        return false;
    }
    snapshots_add(&pipeline->snapshots, &task->snapshot);
    return true;
}

static bool answer(Pipeline *pipeline, Renderer *renderer, const Call *call, bool first) {
    if (call->task && call->task->macro) {
        return renderer && renderer_defines_macro(call->task->macro, call->task->version);
    }
    if (renderer && call->task) {
        return step(pipeline, renderer, call);
    }
    if (call->only_compiles && !renderer) {
        diagnostics_warning(call->diagnostics, call->scene->source.name,
                            "its shaders were not compiled: there is no OpenGL context");
        return true;
    }
    if (call->only_compiles) {
        return renderer_check_shaders(renderer, call->order, call->diagnostics);
    }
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
    for (Call *call; (call = wait_for_call(pipeline));) {
        bool counts = !call->task || !call->task->macro;
        call->stats->seconds[STAGE_CONTEXT] += first ? startup_seconds : 0;
        call->succeeded = answer(pipeline, renderer, call, first);
        first &= !counts;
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

static Pipeline *create(const ContextRequest *request, double timeout, ShaderCache shader_cache) {
    Pipeline *pipeline = memory_zeroed(1, sizeof *pipeline);
    pipeline->timeout = timeout;
    pthread_mutex_init(&pipeline->turn, NULL);
    pipeline->request = *request;
    pipeline->caches = caches_create();
    pipeline->casters = caster_cache_create();
    pipeline->caches.driver = pipeline_glsl_driver(pipeline);
    pthread_mutex_init(&pipeline->lock, NULL);
    pthread_cond_init(&pipeline->called, NULL);
    pthread_cond_init(&pipeline->answered, NULL);
    pipeline->shader_cache = shader_cache;
    if (timeout == 0) {
        pipeline->thread = thread_start(serve, pipeline);
    }
    return pipeline;
}

Pipeline *pipeline_create(const ContextRequest *request, double timeout) {
    return create(request, timeout, gl_prepare_environment());
}

void pipeline_forget_models(Pipeline *pipeline) {
    cache_destroy(pipeline->caches.models);
    pipeline->caches.models = model_cache_create();
}

void pipeline_destroy(Pipeline *pipeline) {
    if (!pipeline) {
        return;
    }
    pthread_mutex_lock(&pipeline->lock);
    pipeline->closing = true;
    pthread_cond_signal(&pipeline->called);
    pthread_mutex_unlock(&pipeline->lock);
    if (pipeline->timeout == 0) {
        pthread_join(pipeline->thread, NULL);
    }
    pthread_mutex_destroy(&pipeline->turn);
    pthread_cond_destroy(&pipeline->answered);
    pthread_cond_destroy(&pipeline->called);
    pthread_mutex_destroy(&pipeline->lock);
    gl_attempts_finish(&pipeline->attempts);
    snapshots_finish(&pipeline->snapshots);
    cache_destroy(pipeline->casters);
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

// A scene that is drawn several times keeps its map.
static bool cast_shadows(Pipeline *pipeline, const Task *task, Scene *scene) {
    SamplePattern samples;
    Call call = {.scene = scene, .stats = task->stats, .diagnostics = task->diagnostics};
    return !scene->has_shadows || scene->textures.items[scene->shadow_map].texture ||
           (find_samples(pipeline, call, &samples) &&
            scene_make_shadow_map(scene, pipeline->casters, &samples, task->stats,
                                  task->diagnostics));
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

static void begin_job(Pipeline *pipeline, Job *job, Scene *scene) {
    pthread_mutex_lock(&pipeline->lock);
    *job = (Job){.scene = scene, .started = clock_seconds(), .next = pipeline->jobs};
    pipeline->jobs = job;
    pthread_mutex_unlock(&pipeline->lock);
}

// Gives the textures that look a frame back their pictures.
static bool step_frames(Pipeline *pipeline, Job *job, Task *task) {
    Scene *scene = job->scene;
    size_t count = scene->canvases.count + 1;
    DrawOrder *orders = memory_zeroed(count, sizeof *orders);
    Call call = {.scene = scene, .stats = task->stats, .diagnostics = task->diagnostics};
    bool ok = true;
    for (size_t i = 0; ok && scene->last_frame > 0 && i < count; i++) {
        SamplePattern samples = ONE_SAMPLE;
        call.scene = scene_or_canvas(scene, i);
        ok = !call.scene->is_stepped ||
             (cast_shadows(pipeline, task, scene_or_canvas(scene, i)) &&
              (call.scene->settings.sort != SORT_PEEL || find_samples(pipeline, call, &samples)) &&
              draw_order_init(&orders[i], call.scene, &samples, task->diagnostics));
    }
    call.order = orders;
    call.task = task;
    call.share_done = &job->share_stepped;
    ok = ok && make_call(pipeline, &call);
    for (size_t i = 0; i < count; i++) {
        if (ok && task->snapshot.pictures.items[i].texels) {
            scene_fill_canvas_textures(scene, i, &task->snapshot.pictures.items[i], true);
        }
        draw_order_finish(&orders[i]);
    }
    free(orders);
    return ok;
}

// Those that the task's subject needs, and then the subject's shadows, which their pictures may
// cast.
static bool prepare_textures(Pipeline *pipeline, Job *job, const Task *task) {
    Scene *scene = job->scene;
    bool ok = true;
    size_t i = 0;
    for (; ok && i < scene->canvases.count && scene->canvases.items[i] != task->subject;
         job->canvases_done = ++i) {
        Scene *canvas = scene->canvases.items[i];
        if (canvas->unused) {
            continue;
        }
        job->picture.as_floats = true;
        ok = cast_shadows(pipeline, task, canvas) &&
             order_and_call(pipeline, (Call){.scene = canvas,
                                             .picture = &job->picture,
                                             .stats = task->stats,
                                             .diagnostics = task->diagnostics});
        scene_drop_canvas_textures(canvas);
        if (ok) {
            double start = clock_seconds();
            scene_fill_canvas_textures(scene, i, &job->picture.floats, false);
            picture_finish(&job->picture);
            stats_charge(task->stats, STAGE_READ_BACK, start);
        }
        job->picture.as_floats = false;
        job->picture.share_drawn = 0;
    }
    return ok && (task->kind == TASK_COUNT_LAYERS ||
                  cast_shadows(pipeline, task, scene_or_canvas(scene, i)));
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

static bool do_task(Pipeline *pipeline, Job *job, Task *task) {
    Call call = {.scene = task->subject,
                 .history = task->history,
                 .stats = task->stats,
                 .diagnostics = task->diagnostics};
    if (task->kind == TASK_ASK_MACRO) {
        call.task = task;
        return make_call(pipeline, &call);
    }
    if (task->kind == TASK_COMPILE) {
        call.only_compiles = true;
        call.order = &(DrawOrder){.scene = task->subject};
        return make_call(pipeline, &call);
    }
    if ((job->scene->has_frames && !step_frames(pipeline, job, task)) ||
        !prepare_textures(pipeline, job, task)) {
        return false;
    }
    if (task->kind == TASK_COUNT_LAYERS) {
        SamplePattern samples;
        return find_samples(pipeline, call, &samples) &&
               count_layers(task->scene, &samples, task->counts, task->diagnostics);
    }
    call.picture = task->image ? &job->picture : NULL;
    bool ok = order_and_call(pipeline, call);
    if (ok && task->image) {
        *task->image = job->picture.image;
        task->stats->images++;
        scene_warn_if_blank(task->scene, task->image, task->diagnostics);
    }
    return ok;
}

typedef struct {
    const Pipeline *parent;
    Task *task;
} Errand;

static void run_errand(void *context, Buffer *packed) {
    const Errand *errand = context;
    Task *task = errand->task;
    Pipeline *own = create(&errand->parent->request, 0, errand->parent->shader_cache);
    own->snapshots = errand->parent->snapshots; // this process has its own copy of them
    task->succeeded = do_task(own, &(Job){.scene = task->scene}, task);
    task->context = pipeline_context(own) ? *pipeline_context(own) : (Attempt){0};
    task_pack(task, packed);
}

static bool do_task_apart(Pipeline *pipeline, Task *task) {
    Buffer packed = {0};
    Buffer why = {0};
    const char *name = task->scene->source.name;
    double left =
        pipeline->timeout - task->stats->seconds[STAGE_PARSE] - task->stats->seconds[STAGE_DECODE];
    pthread_mutex_lock(&pipeline->turn);
    IsolateResult result = isolate_run(run_errand, &(Errand){pipeline, task}, left, &packed, &why);
    if (result == ISOLATE_DONE) {
        task_unpack(task, &packed);
    }
    if (task->snapshot.frames > 0) {
        snapshots_add(&pipeline->snapshots, &task->snapshot);
    }
    pthread_mutex_unlock(&pipeline->turn);
    if (result == ISOLATE_LATE) {
        diagnostics_error(task->diagnostics, STATUS_BAD_INPUT, name,
                          "it took longer than the --timeout of %g s", pipeline->timeout);
    } else if (result != ISOLATE_DONE) {
        diagnostics_error(task->diagnostics, STATUS_BAD_INPUT, name, "drawing it failed: %s",
                          why.data);
    }
    pthread_mutex_lock(&pipeline->lock);
    if (!pipeline->has_context && task->context.label[0]) {
        array_push(&pipeline->attempts, task->context);
        pipeline->has_context = true;
    }
    pthread_mutex_unlock(&pipeline->lock);
    buffer_finish(&why);
    buffer_finish(&packed);
    return task->succeeded;
}

static bool run(Pipeline *pipeline, Task task, Scene *scene, Stats *stats,
                Diagnostics *diagnostics) {
    Job job;
    task.scene = scene;
    task.subject = task.subject ? task.subject : scene;
    task.stats = stats;
    task.diagnostics = diagnostics;
    begin_job(pipeline, &job, scene);
    bool ok =
        pipeline->timeout > 0 ? do_task_apart(pipeline, &task) : do_task(pipeline, &job, &task);
    end_job(pipeline, &job);
    snapshot_finish(&task.snapshot);
    return ok;
}

static bool driver_defines(void *pipeline, const char *macro, int version) {
    Diagnostics unreported = {0};
    Scene none = {.source.name = (char[]){""}};
    bool defines = run(pipeline, (Task){.kind = TASK_ASK_MACRO, .macro = macro, .version = version},
                       &none, &(Stats){0}, &unreported);
    diagnostics_finish(&unreported);
    return defines;
}

GlslDriver pipeline_glsl_driver(Pipeline *pipeline) {
    return (GlslDriver){driver_defines, pipeline};
}

bool pipeline_render(Pipeline *pipeline, Scene *scene, Image *image, Stats *stats,
                     Diagnostics *diagnostics) {
    *image = (Image){0};
    return run(pipeline, (Task){.kind = TASK_RENDER, .image = image}, scene, stats, diagnostics);
}

bool pipeline_explain(Pipeline *pipeline, Scene *scene, const Scene *subject, History *history,
                      Stats *stats, Diagnostics *diagnostics) {
    return run(pipeline, (Task){.kind = TASK_EXPLAIN, .subject = subject, .history = history},
               scene, stats, diagnostics);
}

bool pipeline_count_layers(Pipeline *pipeline, Scene *scene, uint32_t *counts, Stats *stats,
                           Diagnostics *diagnostics) {
    return run(pipeline, (Task){.kind = TASK_COUNT_LAYERS, .counts = counts}, scene, stats,
               diagnostics);
}

bool pipeline_check_shaders(Pipeline *pipeline, Scene *scene, Stats *stats,
                            Diagnostics *diagnostics) {
    return run(pipeline, (Task){.kind = TASK_COMPILE}, scene, stats, diagnostics);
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
        activity.share = job->scene->last_frame > 0 ? job->share_stepped : activity.share;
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
