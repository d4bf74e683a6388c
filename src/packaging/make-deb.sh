#!/bin/sh
# usage: make-deb.sh BUILD_FOLDER OUTPUT_FOLDER
# The build must be configured with --prefix=/usr.
set -eu
umask 022

build=$(cd "$1" && pwd)
output=$(cd "$2" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/blendrender

meson install -C "$build" --no-rebuild --quiet --destdir "$tree"
gzip -9n "$tree"/usr/share/man/man*/*
mv "$tree/usr/share/zsh/site-functions" "$tree/usr/share/zsh/vendor-completions"

cd "$work"
mkdir "$tree/DEBIAN"
printf 'Source: blendrender\n\nPackage: blendrender\nArchitecture: any\n' >debian/control
linked=$(find "$tree/usr/bin" "$tree/usr/libexec" -type f ! -name thumbnail -exec dpkg-shlibdeps -O {} +)
version=$("$tree/usr/bin/blendrender" --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)

# EGL and Mesa's software driver are loaded at run time, so dpkg-shlibdeps cannot see them.
cat >"$tree/DEBIAN/control" <<EOF
Package: blendrender
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-blendrender maintainers} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: ${linked#shlibs:Depends=}, libegl1, libegl-mesa0, libgl1-mesa-dri
Suggests: libosmesa6
Section: graphics
Priority: optional
Description: headless OpenGL renderer for blending and transparency
 Renders transparent shapes, GLSL shaders and glTF, OBJ, STL and PLY models to
 PNG with no display, compares them with reference images, and explains how a
 pixel was blended. It also gives file managers thumbnails of models.
EOF
(cd "$tree" && find usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)

package=$output/blendrender_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$tree" "$package" >/dev/null
echo "$package"
