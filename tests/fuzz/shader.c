// Any bytes as a user's shader, through to the text that the driver would get.
#include "glsl/splice.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    UserShader shader;
    Diagnostics diagnostics = {0};
    Buffer file = {0};
    Buffer text = {0};
    buffer_append(&file, data, size);
    bool ok = user_shader_read(&shader, "no-such-folder/s.frag", &file, &(ShaderOptions){0}, &text,
                               &diagnostics);
    if (ok == (diagnostics.errors + text.size > 0)) {
        abort();
    }
    if (ok) {
        Splice splice = {0};
        splice_write(&splice, &(SpliceRequest){&shader, (uint8_t[MAX_SHADER_INPUTS]){0}, false},
                     "void main() {}\n");
        splice_report(&splice, &shader, "0:9(1): error: a\nerror: `main' b\n", &diagnostics);
        splice_finish(&splice);
    }
    buffer_truncate(&text, 0);
    diagnostics_format(&text, &diagnostics, (DiagnosticStyle){0});
    if (strpbrk(buffer_text(&text), "\033\r\a")) {
        abort();
    }
    buffer_finish(&text);
    diagnostics_finish(&diagnostics);
    user_shader_finish(&shader);
    return 0;
}
