#include "image/srgb.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

#include "image/image.h"

static float decoded[UINT16_MAX + 1];
static uint16_t decoded_bytes[UINT8_MAX + 1];
static uint8_t encoded_bytes[UINT16_MAX + 1];

float srgb_decode(float encoded) {
    double size = fabsf(encoded);
    double linear = size <= 0.04045 ? size / 12.92 : pow((size + 0.055) / 1.055, 2.4);
    return copysignf((float)linear, encoded);
}

float srgb_encode(float linear) {
    double size = fabsf(linear);
    double encoded = size <= 0.0031308 ? size * 12.92 : 1.055 * pow(size, 1 / 2.4) - 0.055;
    return copysignf((float)encoded, linear);
}

static void fill_decoded(void) {
    for (int i = 0; i <= UINT16_MAX; i++) {
        decoded[i] = srgb_decode((float)i / UINT16_MAX);
    }
}

static void fill_decoded_bytes(void) {
    for (int i = 0; i <= UINT8_MAX; i++) {
        decoded_bytes[i] = (uint16_t)(srgb_decode((float)i / UINT8_MAX) * UINT16_MAX + 0.5F);
    }
}

// The curve only rises, so a stretch with equal ends needs no more powers.
static void fill_encoded_between(int low, int high) {
    int middle = (low + high) / 2;
    if (encoded_bytes[low] == encoded_bytes[high]) {
        memset(encoded_bytes + low, encoded_bytes[low], (size_t)(high - low));
    } else if (middle > low) {
        encoded_bytes[middle] = quantize(srgb_encode((float)middle / UINT16_MAX));
        fill_encoded_between(low, middle);
        fill_encoded_between(middle, high);
    }
}

static void fill_encoded(void) {
    encoded_bytes[UINT16_MAX] = UINT8_MAX;
    fill_encoded_between(0, UINT16_MAX);
}

const uint16_t *srgb_decode_bytes(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_decoded_bytes);
    return decoded_bytes;
}

const float *srgb_decode_table(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_decoded);
    return decoded;
}

const uint8_t *srgb_encode_table(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_encoded);
    return encoded_bytes;
}
