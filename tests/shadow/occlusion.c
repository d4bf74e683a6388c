// An independent answer for shadows, which shares nothing with the renderer: in double precision,
// the share of even light that reaches what each ray from the eye meets first. That may be the
// ground, at y = 0. Triangles have two sides.
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef double Triangle[3][3];

// The triangles are halved again and again. The halves of box n are 2n and 2n + 1.
typedef struct {
    double low[3], high[3];
} Box;

enum { LEAF_SIZE = 4, STRATA = 48 };

static Triangle *triangles;
static Box *boxes;
static int axis_to_sort;

static double dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void cross(const double *a, const double *b, double *out) {
    for (int i = 0; i < 3; i++) {
        out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
    }
}

static void normalise(double *vector) {
    double length = sqrt(dot(vector, vector));
    for (int i = 0; i < 3; i++) {
        vector[i] /= length;
    }
}

static int compare(const void *first, const void *second) {
    const double *a = (const double *)first + axis_to_sort;
    const double *b = (const double *)second + axis_to_sort;
    double difference = a[0] + a[3] + a[6] - b[0] - b[3] - b[6];
    return (difference > 0) - (difference < 0);
}

static void build(size_t node, size_t first, size_t count) {
    Box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < 9 * count; i++) {
        double value = triangles[first + i / 9][i / 3 % 3][i % 3];
        box.low[i % 3] = fmin(box.low[i % 3], value - 1e-9);
        box.high[i % 3] = fmax(box.high[i % 3], value + 1e-9);
    }
    boxes[node] = box;
    if (count > LEAF_SIZE) {
        for (int i = 0; i < 3; i++) {
            bool is_longer =
                box.high[i] - box.low[i] > box.high[axis_to_sort] - box.low[axis_to_sort];
            axis_to_sort = is_longer ? i : axis_to_sort;
        }
        qsort(triangles + first, count, sizeof *triangles, compare);
        build(2 * node, first, count / 2);
        build(2 * node + 1, first + count / 2, count - count / 2);
    }
}

typedef struct {
    double origin[3], direction[3];
    double distance; // of the nearest hit so far
    double normal[3];
    bool takes_any;
} Ray;

static void meet(Ray *ray, Triangle triangle) {
    double sides[3][3]; // two of the triangle, and from its first corner to the ray's origin
    for (int i = 0; i < 9; i++) {
        sides[i / 3][i % 3] =
            (i < 6 ? triangle[1 + i / 3] : ray->origin)[i % 3] - triangle[0][i % 3];
    }
    double normal[3];
    double turn[3];
    cross(sides[0], sides[1], normal);
    cross(sides[2], ray->direction, turn);
    double slope = -dot(normal, ray->direction);
    double u = dot(sides[1], turn) / slope;
    double v = -dot(sides[0], turn) / slope;
    double distance = dot(normal, sides[2]) / slope;
    if (u >= 0 && v >= 0 && u + v <= 1 && distance > 1e-8 && distance < ray->distance) {
        ray->distance = ray->takes_any ? 0 : distance;
        for (int i = 0; i < 3; i++) {
            ray->normal[i] = slope > 0 ? normal[i] : -normal[i];
        }
    }
}

static void trace(Ray *ray, size_t node, size_t first, size_t count) {
    double enters = 0;
    double leaves = ray->distance;
    for (int i = 0; i < 3; i++) {
        double a = (boxes[node].low[i] - ray->origin[i]) / ray->direction[i];
        double b = (boxes[node].high[i] - ray->origin[i]) / ray->direction[i];
        double nearer = a < b ? a : b;
        double farther = a < b ? b : a;
        enters = nearer > enters ? nearer : enters;
        leaves = farther < leaves ? farther : leaves;
    }
    if (enters < leaves && count > LEAF_SIZE) {
        trace(ray, 2 * node, first, count / 2);
        trace(ray, 2 * node + 1, first + count / 2, count - count / 2);
    }
    for (size_t i = 0; enters < leaves && count <= LEAF_SIZE && i < count; i++) {
        meet(ray, triangles[first + i]);
    }
}

// Over directions whose density follows the cosine.
static double share_at(const Ray *seen, size_t count) {
    double frame[3][3];
    memcpy(frame[2], seen->normal, sizeof frame[2]);
    normalise(frame[2]);
    cross(frame[2], (double[]){0.31, 0.57, 0.76}, frame[0]);
    normalise(frame[0]);
    cross(frame[2], frame[0], frame[1]);
    int open = 0;
    for (int i = 0; i < STRATA * STRATA; i++) {
        double squared = (i + 0.5) / (STRATA * STRATA);
        double angle = i * M_PI * (3 - sqrt(5));
        Ray ray = {.distance = INFINITY, .takes_any = true};
        for (int j = 0; j < 3; j++) {
            ray.origin[j] = seen->origin[j] + seen->distance * seen->direction[j];
            ray.direction[j] =
                sqrt(squared) * (cos(angle) * frame[0][j] + sin(angle) * frame[1][j]) +
                sqrt(1 - squared) * frame[2][j];
        }
        trace(&ray, 1, 0, count);
        open += ray.distance > 0;
    }
    return (double)open / (STRATA * STRATA);
}

// Each ray is an origin and a downward direction. It reorders `all`.
void find_shares(Triangle *all, size_t count, const double *rays, size_t ray_count, double *shares);

void find_shares(Triangle *all, size_t count, const double *rays, size_t ray_count,
                 double *shares) {
    triangles = all;
    boxes = malloc(2 * (count + 1) * sizeof *boxes);
    build(1, 0, count);
    for (size_t i = 0; i < ray_count; i++) {
        Ray ray = {.distance = -rays[6 * i + 1] / rays[6 * i + 4], .normal = {0, 1, 0}};
        memcpy(ray.origin, rays + 6 * i, sizeof ray.origin);
        memcpy(ray.direction, rays + 6 * i + 3, sizeof ray.direction);
        trace(&ray, 1, 0, count);
        shares[i] = share_at(&ray, count);
    }
    free(boxes);
}
