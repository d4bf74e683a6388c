# shellcheck shell=bash

_blendrender() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=
    # bash splits --sort=ex into three words.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    COMPREPLY=()
    case $previous in
    --sort) words="exact none distance depth nearest-first weighted object peel:4 stochastic" ;;
    --format) words="rgba8 rgba16 rgba16f rgba32f" ;;
    --depfile-for) words="make ninja" ;;
    --bits) words="8 16" ;;
    --up) words="y z -y" ;;
    --as) words="png jpg webp gif apng bmp tga exr" ;;
    --backend) words="auto egl osmesa" ;;
    --device) words="software gpu" ;;
    --blend) words="over additive off" ;;
    --equation)
        words="add subtract reverse_subtract min max multiply screen overlay darken lighten
            color-dodge color-burn hard-light soft-light difference exclusion hue saturation color
            luminosity"
        ;;
    --size | --samples | -j | --jobs | --shard | --tolerance | --max-pixels | --ignore) return ;;
    --fps | --canvas | --set | --with | --include | --exclude | --time | --timeout | --background | --color | --view | --camera | --animation | --duration | --edges | --turntable | --shift) return ;;
    *)
        if [[ $current == -* ]]; then
            words="--output --output-dir --sort-error --depfile --depfile-for --json --size --sort --format
                --samples --blend --equation --backend --device --jobs --shard --tolerance
                --max-pixels --ignore --golden --update --report --junit --stats --quiet --verbose
                --fps --canvas --set --with --portable --include --exclude --shift --root --prune --time --timeout --watch --bits --preview --background --color --up --view --camera --animation --play --turntable --cameras --duration --as --edges --shadows --print-scene --help --version"
        else
            ((COMP_CWORD > 1)) || words="render preview test diff merge compare explain check info help"
            mapfile -t COMPREPLY < <(compgen -f -- "$current")
        fi
        ;;
    esac
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o filenames -F _blendrender blendrender
