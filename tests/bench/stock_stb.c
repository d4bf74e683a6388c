// stb_image and stb_image_write as they come, for plain.c. They are static here, so that they do
// not clash with the tuned copies in the core library.
#include "stock_stb.h"

#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#include <stb_image.h>
#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_image_write.h>

unsigned char *stock_load(const char *path, int *width, int *height, int *channels) {
    return stbi_load(path, width, height, channels, 0);
}

int stock_write_png(const char *path, int width, int height, int channels, const void *pixels,
                    int bottom_up) {
    stbi_flip_vertically_on_write(bottom_up);
    return stbi_write_png(path, width, height, channels, pixels, 0);
}
