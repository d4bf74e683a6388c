// The variables that Mesa reads as it starts. One that the user has set is left alone.
#pragma once

// Mesa's cache of compiled shaders, on disk.
typedef enum { SHADER_CACHE_OFF, SHADER_CACHE_EMPTY, SHADER_CACHE_IN_USE } ShaderCache;

// Keeps the driver from printing, and from compiling for longer than pays. It sets variables, so
// call it before starting any thread that reads them.
ShaderCache gl_prepare_environment(void);
