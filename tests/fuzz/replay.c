// Runs a fuzz target on the files given, without libFuzzer.
#include <stdio.h>

#include "base/input.h"
#include "target.h"

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        Buffer file = {0};
        Buffer why = {0};
        if (!file_read(argv[i], &file, &why)) {
            (void)fprintf(stderr, "%s: %s\n", argv[i], buffer_text(&why));
            return EXIT_FAILURE;
        }
        LLVMFuzzerTestOneInput((const uint8_t *)file.data, file.size);
        buffer_finish(&file);
    }
    return EXIT_SUCCESS;
}
