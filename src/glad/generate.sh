#!/bin/sh
# usage: generate.sh GLAD SCRATCH_FOLDER OUTPUT_FOLDER
# --reproducible uses the specification that glad ships, so nothing is downloaded.
set -eu
"$1" --quiet --reproducible --api gl:core=3.3 --out-path "$2" \
    --extensions GL_KHR_blend_equation_advanced,GL_KHR_blend_equation_advanced_coherent,GL_ARB_shader_storage_buffer_object,GL_ARB_shader_image_load_store c
cp "$2/src/gl.c" "$2/include/glad/gl.h" "$3"
