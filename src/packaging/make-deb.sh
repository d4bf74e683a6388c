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
maintainer="${DEBFULLNAME:-blendrender maintainers} <${DEBEMAIL:-root@localhost}>"

# EGL, Mesa's software driver and Embree are loaded at run time, so dpkg-shlibdeps cannot see them.
embree=$(grep -aom 1 'libembree[0-9]\.so\.[0-9]' "$tree/usr/bin/blendrender" | sed -n '1s/\.so\./-/p')
cat >"$tree/DEBIAN/control" <<EOF
Package: blendrender
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: ${linked#shlibs:Depends=}, libegl1, libegl-mesa0, libgl1-mesa-dri${embree:+, $embree}
Suggests: libosmesa6
Section: graphics
Priority: optional
Description: headless OpenGL renderer for blending and transparency
 Renders transparent shapes, GLSL shaders, Gaussian splats and glTF, OBJ, STL,
 PLY and 3MF models to PNG with no display, compares them with reference images,
 and explains how a pixel was blended. It also gives file managers thumbnails of
 models.
EOF
printf 'blendrender (%s) unstable; urgency=medium\n\n  * See upgrading.md.\n\n -- %s  %s\n' \
    "$version" "$maintainer" "$(date -R ${SOURCE_DATE_EPOCH:+-d "@$SOURCE_DATE_EPOCH"})" |
    gzip -9n >"$tree/usr/share/doc/blendrender/changelog.gz"
(cd "$tree" && find usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)

package=$output/blendrender_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$tree" "$package" >/dev/null
echo "$package"
