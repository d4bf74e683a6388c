#include "image/srgb.h"

#include <math.h>
#include <pthread.h>

#include "image/image.h"

static float decoded[UINT16_MAX + 1];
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

static void fill_encoded(void) {
    for (int i = 0; i <= UINT16_MAX; i++) {
        encoded_bytes[i] = quantize(srgb_encode((float)i / UINT16_MAX));
    }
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
