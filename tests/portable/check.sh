#!/usr/bin/env bash
# usage: check.sh PROGRAM WORK_FOLDER
# Records the examples with --portable here, and tests them on Debian 13 and on arm64. Run as root
# on Debian 12 for x86-64. Both systems are only unpacked below WORK_FOLDER.
set -euo pipefail

program=$(realpath "$1")
mkdir -p "$2"
work=$(realpath "$2")
project=$(realpath "$(dirname "$0")/../..")
packages=(libdeflate-dev libspng-dev libwebp-dev libjansson-dev libmeshoptimizer-dev libutf8proc-dev
    libminizip-dev zlib1g-dev libzstd-dev libexpat1-dev libembree-dev libgif-dev libegl1 libegl-mesa0 libgl1-mesa-dri)

# usage: unpack SUITE ARCHITECTURE FOLDER
unpack() {
    local apt=$3.apt mirror package
    [ ! -d "$3" ] || return 0
    # shellcheck disable=SC2016 # the format is apt's own
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | sed -n 1p)
    mkdir -p "$apt"/{lists/partial,archives/partial} "$3.part"
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $1 main" >"$apt/sources.list"
    local options=(-qq -o "APT::Architecture=$2" -o "APT::Architectures=$2" -o "Dir::State=$apt"
        -o Dir::State::status=/dev/null -o "Dir::Cache=$apt" -o Dir::Etc::SourceParts=-
        -o "Dir::Etc::SourceList=$apt/sources.list")
    apt-get "${options[@]}" update
    apt-get "${options[@]}" install -y --download-only --no-install-recommends base-files "${packages[@]}"
    rm -f "$apt"/archives/libc6-dev_*.deb # its linker scripts would hide the cross compiler's
    for package in "$apt"/archives/*.deb; do
        dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$3.part"
    done
    mv "$3.part" "$3"
}

build_for_arm64() {
    local name file root=$1 libraries=$1/usr/lib/aarch64-linux-gnu
    cat >"$work/arm64.ini" <<EOF
[binaries]
c = ['aarch64-linux-gnu-gcc', '-idirafter', '$root/usr/include', '-idirafter', '/usr/include', '-L$libraries', '-Wl,-rpath-link,$libraries:$root/lib/aarch64-linux-gnu']
pkgconfig = 'pkgconf'

[properties]
pkg_config_libdir = ['$work/pkgconfig']

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
EOF
    # Headers serve any processor, so only the libraries that are linked come from arm64.
    mkdir -p "$work/pkgconfig"
    for name in cglm stb egl; do
        printf 'Name: %s\nDescription:\nVersion: 1\nCflags: %s\n' "$name" "$(pkgconf --cflags "$name")" >"$work/pkgconfig/$name.pc"
    done
    for name in libdeflate spng libwebp libwebpdemux jansson libutf8proc minizip expat zlib libzstd; do
        # Some unversioned names are links to full paths, which lead out of the unpacked system.
        file=${name/zlib/z}
        file=$(find "$libraries" "$root/lib/aarch64-linux-gnu" -maxdepth 1 -name "lib${file#lib}.so.*" -print -quit)
        printf 'Name: %s\nDescription:\nVersion: 1\nCflags: %s\nLibs: %s\n' "$name" "$(pkgconf --cflags "$name")" \
            "$file" >"$work/pkgconfig/$name.pc"
    done
    [ -f "$work/build/build.ninja" ] || meson setup "$work/build" "$project" --cross-file "$work/arm64.ini" \
        -Ddraco=disabled -Dexr=disabled -Dosmesa=disabled >"$work/setup.log" || { cat "$work/setup.log"; exit 1; }
    ninja --quiet -C "$work/build" src/blendrender
}

unpack trixie amd64 "$work/debian-13"
unpack bookworm arm64 "$work/arm64"
build_for_arm64 "$work/arm64"

shared=$work/debian-13/trial
rm -rf "$shared"
mkdir "$shared"
cp -r "$program" "$project/scenes" "$shared"
# Debian 13 has later versions of some, under other names.
for library in $(ldd "$program" | grep -o '/lib/[^ ]*/lib[^ ]*') /usr/lib/x86_64-linux-gnu/libembree3.so.3; do
    there=$work/debian-13/usr/lib/x86_64-linux-gnu/${library##*/}
    [ -e "$there" ] || cp "$library" "$there"
done
cd "$shared"
printf 'environment textures/crate.png rotate 40 show\n' | cat - scenes/glassware.txt >scenes/lit.txt
# Shadows are outside the promise, so they only have to be near.
printf 'tolerance 2\nmax-pixels 0.1%%\n' >>scenes/floor.txt
printf 'model models/nut.3mf up z edges 30 color 1 1 1 0.5\ncamera orbit elevation 30\n' >scenes/edges.txt
export MESA_SHADER_CACHE_DISABLE=true
GALLIVM_PERF='' ./blendrender test scenes --golden portable --update --portable -q
GALLIVM_PERF='' ./blendrender test scenes --golden plain --update -q

# Another Mesa rearranges the arithmetic of a user's shader or a material, and so may be off by 1.
on_debian_13() {
    local test=(chroot "$work/debian-13" /trial/blendrender test /trial/scenes --golden "/trial/$1") shaded
    mapfile -t shaded < <(grep -l -e '^shader' -e '^light physical' scenes/*.txt | sed 's|scenes/|--exclude=|')
    "${test[@]}" "${shaded[@]}" && "${test[@]}" --tolerance 1
}

# usage: test_on PLACE REFERENCES
test_on() {
    case $1 in
    debian_13) on_debian_13 "$2" ;;
    arm64) qemu-aarch64 -L "$work/arm64" "$work/build/src/blendrender" test scenes --golden "$2" ;;
    x86_64_without_fma) GALLIUM_OVERRIDE_CPU_CAPS=sse4.1 ./blendrender test scenes --golden "$2" ;;
    esac
}

# Shaders are optimised or not by the state of the cache, so the promise is tested both ways.
status=0
for place in debian_13 arm64 x86_64_without_fma; do
    for run in plain:nopt portable:nopt portable:; do
        kind=${run%:*}
        export GALLIVM_PERF=${run#*:}
        echo "$kind references on $place, with GALLIVM_PERF=$GALLIVM_PERF"
        if ! test_on "$place" "$kind" 2>&1 | grep -v -e '^ ' -e ' left$' -e '% drawn$' -e 'has no scene$' &&
            [[ $kind == portable && $place != *fma ]]; then
            status=1
        fi
    done
done
exit $status
