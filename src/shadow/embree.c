#include "shadow/embree.h"

#if EMBREE_VERSION == 0

RayTarget *ray_target_create(const float *corners, const int8_t *open_ways, size_t count,
                             Buffer *why) {
    fail(why, "this program was built without Embree's headers");
    return NULL;
}

void ray_target_destroy(RayTarget *target) {
}

bool ray_find_nearest(const RayTarget *target, const Ray *ray, Hit *hit) {
    return false;
}

unsigned ray_bundle_find_blocked(const RayTarget *target, const RayBundle *bundle,
                                 unsigned wanted) {
    return 0;
}

#else

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

#include "base/memory.h"

#if EMBREE_VERSION == 3
#include <embree3/rtcore.h>
#define LIBRARY "libembree3.so.3"
#define QUERY(function, ray, ...)                                                                  \
    struct RTCIntersectContext context;                                                            \
    rtcInitIntersectContext(&context);                                                             \
    embree.function(__VA_ARGS__, &context, ray)
#else
#include <embree4/rtcore.h>
#define LIBRARY "libembree4.so.4"
#define QUERY(function, ray, ...) embree.function(__VA_ARGS__, ray, NULL)
#endif

#define FUNCTIONS(X)                                                                               \
    X(rtcNewDevice)                                                                                \
    X(rtcGetDeviceError)                                                                           \
    X(rtcNewScene)                                                                                 \
    X(rtcCommitScene)                                                                              \
    X(rtcReleaseScene)                                                                             \
    X(rtcNewGeometry)                                                                              \
    X(rtcSetSharedGeometryBuffer)                                                                  \
    X(rtcSetNewGeometryBuffer)                                                                     \
    X(rtcCommitGeometry)                                                                           \
    X(rtcAttachGeometry)                                                                           \
    X(rtcReleaseGeometry)                                                                          \
    X(rtcSetGeometryUserData)                                                                      \
    X(rtcSetGeometryOccludedFilterFunction)                                                        \
    X(rtcIntersect1)                                                                               \
    X(rtcOccluded1)                                                                                \
    X(rtcOccluded8)

#define DECLARE(name) __typeof__(name) *name;
static struct {
    FUNCTIONS(DECLARE)
    RTCDevice device; // NULL if it could not be made
    char failure[256];
} embree;

// ISO C has no cast from an object pointer to a function pointer.
static bool find_function(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static void load(void) {
    void *library = dlopen(LIBRARY, RTLD_LAZY | RTLD_LOCAL);
#define FIND(name) &&find_function(library, #name, &embree.name)
    if (!(library FUNCTIONS(FIND))) {
        strncpy(embree.failure, dlerror(), sizeof embree.failure - 1);
        return;
    }
    // With one thread, the structure is the same on every run, and so is the winner of every tie.
    embree.device = embree.rtcNewDevice("threads=1,hugepages=0");
    strcpy(embree.failure, LIBRARY " does not run on this processor");
}

struct RayTarget {
    RTCScene scene;
};

static void pass_open_way(const struct RTCFilterFunctionNArguments *query) {
    const int8_t *open_ways = query->geometryUserPtr;
    unsigned size = query->N;
    for (unsigned i = 0; i < size; i++) {
        if (query->valid[i] == 0) {
            continue;
        }
        // Both hold each field for all the rays in turn.
        const float *direction =
            (const float *)query->ray + offsetof(struct RTCRay, dir_x) / sizeof(float) * size + i;
        const float *normal = (const float *)query->hit + i;
        const uint32_t *triangle = (const uint32_t *)query->hit +
                                   offsetof(struct RTCHit, primID) / sizeof(float) * size + i;
        float along = 0;
        for (size_t axis = 0; axis < 3; axis++) {
            along += direction[axis * size] * normal[axis * size];
        }
        query->valid[i] = along * (float)open_ways[*triangle] > 0 ? 0 : -1;
    }
}

static void add_triangles(RTCScene scene, const float *corners, const int8_t *open_ways,
                          size_t count) {
    RTCGeometry geometry = embree.rtcNewGeometry(embree.device, RTC_GEOMETRY_TYPE_TRIANGLE);
    embree.rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                      corners, 0, 3 * sizeof(float), 3 * count);
    uint32_t *indices = embree.rtcSetNewGeometryBuffer(
        geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 3 * sizeof *indices, count);
    if (!indices) {
        memory_exhausted();
    }
    for (uint32_t i = 0; i < 3 * count; i++) {
        indices[i] = i;
    }
    embree.rtcSetGeometryUserData(geometry, (void *)open_ways);
    embree.rtcSetGeometryOccludedFilterFunction(geometry, pass_open_way);
    embree.rtcCommitGeometry(geometry);
    embree.rtcAttachGeometry(scene, geometry);
    embree.rtcReleaseGeometry(geometry);
}

RayTarget *ray_target_create(const float *corners, const int8_t *open_ways, size_t count,
                             Buffer *why) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    static pthread_mutex_t building = PTHREAD_MUTEX_INITIALIZER;
    pthread_once(&once, load);
    if (!embree.device) {
        fail(why, "%s", embree.failure);
        return NULL;
    }
    RayTarget *target = memory_zeroed(1, sizeof *target);
    if (count == 0) {
        return target;
    }
    pthread_mutex_lock(&building);
    target->scene = embree.rtcNewScene(embree.device);
    add_triangles(target->scene, corners, open_ways, count);
    embree.rtcCommitScene(target->scene);
    enum RTCError error = embree.rtcGetDeviceError(embree.device);
    pthread_mutex_unlock(&building);
    if (error == RTC_ERROR_OUT_OF_MEMORY) {
        memory_exhausted();
    }
    if (error != RTC_ERROR_NONE) {
        fail(why, LIBRARY " failed with error %d", error);
        ray_target_destroy(target);
        return NULL;
    }
    return target;
}

void ray_target_destroy(RayTarget *target) {
    if (target && target->scene) {
        embree.rtcReleaseScene(target->scene);
    }
    free(target);
}

static struct RTCRay translate(const Ray *ray) {
    const float *from = ray->origin;
    const float *way = ray->direction;
    return (struct RTCRay){from[0], from[1], from[2],          ray->start,        way[0],
                           way[1],  way[2],  .tfar = ray->end, .mask = UINT32_MAX};
}

bool ray_find_nearest(const RayTarget *target, const Ray *ray, Hit *hit) {
    if (!target->scene) {
        return false;
    }
    struct RTCRayHit query = {translate(ray), {.geomID = RTC_INVALID_GEOMETRY_ID}};
    QUERY(rtcIntersect1, &query, target->scene);
    *hit = (Hit){query.hit.primID, query.ray.tfar, query.hit.u, query.hit.v};
    return query.hit.geomID != RTC_INVALID_GEOMETRY_ID;
}

unsigned ray_bundle_find_blocked(const RayTarget *target, const RayBundle *bundle,
                                 unsigned wanted) {
    if (!target->scene || wanted == 0) {
        return 0;
    }
    if ((wanted & (wanted - 1)) == 0) {
        Ray ray = ray_in_bundle(bundle, __builtin_ctz(wanted));
        struct RTCRay query = translate(&ray);
        QUERY(rtcOccluded1, &query, target->scene);
        return query.tfar < 0 ? wanted : 0;
    }
    struct RTCRay8 query;
    _Alignas(32) int valid[BUNDLE_SIZE];
    for (int i = 0; i < BUNDLE_SIZE; i++) {
        valid[i] = -(int)(wanted >> i & 1);
        query.org_x[i] = bundle->origins[0][i];
        query.org_y[i] = bundle->origins[1][i];
        query.org_z[i] = bundle->origins[2][i];
        query.dir_x[i] = bundle->directions[0][i];
        query.dir_y[i] = bundle->directions[1][i];
        query.dir_z[i] = bundle->directions[2][i];
        query.tnear[i] = query.time[i] = 0;
        query.tfar[i] = bundle->ends[i];
        query.mask[i] = UINT32_MAX;
        query.id[i] = query.flags[i] = 0;
    }
    QUERY(rtcOccluded8, &query, valid, target->scene);
    unsigned blocked = 0;
    for (int i = 0; i < BUNDLE_SIZE; i++) {
        blocked |= (unsigned)(query.tfar[i] < 0) << i;
    }
    return blocked;
}

#endif
