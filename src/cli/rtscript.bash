# Bash completion for rtscript and rtscript-mpi.
# shellcheck shell=bash

_rtscript_words() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

# Folders, and the files whose names match the regular expression $1 in any letter case.
_rtscript_files() {
    local name
    compopt -o filenames 2>/dev/null
    while IFS= read -r name; do
        [[ -d ${name/#\~/$HOME} || ${name,,} =~ $1 ]] && COMPREPLY+=("$name")
    done < <(compgen -f -- "$2")
}

_rtscript() {
    local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]}
    # Bash splits --flag=value into three words.
    if [[ $word == = ]]; then
        word='' flag+='='
    elif [[ $flag == = ]]; then
        flag=${COMP_WORDS[COMP_CWORD - 2]}=
    fi
    COMPREPLY=()

    [[ $flag == --preview= ]] || flag=${flag%=}
    case $flag in
    -f | --format) _rtscript_words 'png ppm pgm jpeg pfm raw exr hdr gif mp4 webm' "$word" ;;
    -s | --size) _rtscript_words '640x480 800x600 1280x720 1920x1080 3840x2160' "$word" ;;
    --accel) _rtscript_words 'bvh kdtree none' "$word" ;;
    --pass) _rtscript_words 'color albedo normal depth cost tree' "$word" ;;
    --simd) _rtscript_words 'baseline avx2 avx512' "$word" ;;
    --preview=) _rtscript_words 'auto kitty iterm2 blocks' "$word" ;;
    --limit)
        compopt -o nospace 2>/dev/null
        _rtscript_words 'nesting= recursion= includes= steps= string= list= values= file= objects= instanced=
            scene= triangles= edges= turns= operations= march= lights= pixels= textures= samples= depth=' "$word"
        ;;
    -o | --output) _rtscript_files '\.(png|ppm|pgm|jpe?g|pfm|raw|exr|hdr|gif|mp4|webm)$' "$word" ;;
    --stats-json) _rtscript_files '\.json$' "$word" ;;
    -I | --include) _rtscript_files '^$' "$word" ;;
    -a | --samples | -d | --depth | -D | --define | -j | --threads) ;;
    --bounces | --fps | --frames | --leaf-size | --probe | --region | --time-limit) ;;
    *)
        if [[ $word == -* ]]; then
            _rtscript_words '--accel --bounces --caustics --check --define --denoise --depth --format --fps
                --frames --help --include --leaf-size --limit --output --pass --photo --preview --probe --quiet
                --region --resume --safe --samples --simd --size --stats --stats-json --threads --time-limit
                --version --watch' "$word"
        else
            _rtscript_files '\.(scn|gltf|glb|3mf|obj|off|ply|stl)$' "$word"
        fi
        ;;
    esac
}

complete -F _rtscript rtscript rtscript-mpi
