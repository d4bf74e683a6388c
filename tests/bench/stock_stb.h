#pragma once

unsigned char *stock_load(const char *path, int *width, int *height, int *channels);
int stock_write_png(const char *path, int width, int height, int channels, const void *pixels,
                    int bottom_up);
