#!/bin/sh
# usage: thumbnail MODEL PICTURE SIDE
# For file managers, which show whatever was downloaded: the model reads nothing outside its folder,
# and is drawn without any texture or MTL file that lies there.
set -eu
# An absolute path cannot be taken for an option or a command.
model=$(realpath -- "$1")
exec "@BINDIR@/blendrender" preview "$model" --size "$3x$3" --root "$(dirname "$model")" \
    --timeout 20 --quiet -o - >"$2"
