#compdef ifcsift
# Completion of ifcsift for zsh.
local -a stages query_words specs match mbegin mend
local -A operands taken
local stage

# Only the last stage of a chain matters, and _arguments takes its name for the command.
local -i start=${${words[1,CURRENT-1]}[(I)then]}
words=("${(@)words[start ? start : 1,-1]}")
(( CURRENT -= start ? start - 1 : 0 ))

_ifcsift_stage() {
    stages+=("$1:$3")
    operands[$1]=$2
    start=${${words[1,CURRENT-1]}[(i)$1]}
    if (( start < CURRENT )) && [[ -z $stage || $start -lt ${words[(i)$stage]} ]]; then
        stage=$1
        specs=()
        taken=()
    fi
}

_ifcsift_option() {
    [[ $1 == ($stage|every) && -z $taken[$2] ]] || return 0
    local help="[${6//(#b)([][:])/\\$match[1]}]" value
    case $4:$5 in
        :) ;;
        QUERY:) value=':query:_ifcsift_query' ;;
        (FILE|PATH):) value=":${4:l}:_files" ;;
        *:) value=":${4:l}: " ;;
        *...:*) value=":${4:l}:_sequence compadd - ${5//,/ }" ;;
        *) value=":${4:l}:(${5//,/ })" ;;
    esac
    specs+=("--$2${4:+=}$help$value")
    [[ -z $3 || -n $taken[$3] ]] || specs+=("-$3${4:++}$help$value")
    taken+=($2 1 ${3:-$2} 1)
}

_ifcsift_queries() {
    query_words=("$@")
}

_ifcsift_query() {
    compadd "$@" -M 'm:{a-z}={A-Z}' -a query_words
}

# The words, from src/tools/completions.c

unfunction _ifcsift_stage _ifcsift_option _ifcsift_queries

if [[ -z $stage ]]; then
    _arguments -s $specs '*:stage:{_describe stage stages}'
    return
fi
start=${words[(i)$stage]}
words=("${(@)words[start,-1]}")
(( CURRENT -= start - 1 ))
[[ $operands[$stage] == QUERY* ]] && specs+=('1:query:{_ifcsift_query || _files}')
_arguments -s -S $specs '*: :_alternative "files:file:_files" "chain:next stage:(then)"'
