# Completion of ifcsift for bash.
# shellcheck disable=SC2317  # the words that are pasted in call these functions.
declare -gA _ifcsift_operands=() _ifcsift_names=() _ifcsift_takes=() _ifcsift_choices=()

_ifcsift_stage() {
    _ifcsift_operands[$1]=$2
}

_ifcsift_option() {
    local spelling
    _ifcsift_names[$1]+=" --$2"
    for spelling in "--$2" ${3:+"-$3"}; do
        _ifcsift_takes[$1$spelling]=$4
        _ifcsift_choices[$1$spelling]=${5//,/ }
    done
}

_ifcsift_queries() {
    _ifcsift_query_words=$*
}

# The words, from src/tools/completions.c

unset -f _ifcsift_stage _ifcsift_option _ifcsift_queries

_ifcsift() {
    local current=${COMP_WORDS[COMP_CWORD]} word stage='' option='' operands=0 offer=''
    # `option` is one that still waits for its value. Bash makes a word of the = in --format=csv.
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if [[ $word == = ]]; then
            continue
        elif [[ $option ]]; then
            option=
        elif [[ $word == -?* ]]; then
            option=every$word
            [[ ${_ifcsift_takes[$stage$word]+set} ]] && option=$stage$word
            [[ ${_ifcsift_takes[$option]-} ]] || option=
        elif [[ $word == "then" || $word == help ]]; then
            stage='' operands=0
        elif [[ $stage ]]; then
            operands=$((operands + 1))
        else
            stage=$word
        fi
    done

    [[ $current == = ]] && current=
    if [[ $option ]]; then
        offer=${_ifcsift_choices[$option]}
        [[ ${_ifcsift_takes[$option]} == QUERY ]] && offer=$_ifcsift_query_words
    elif [[ $current == -* ]]; then
        offer=${stage:+${_ifcsift_names[$stage]-}}${_ifcsift_names[every]}
    elif [[ ! $stage ]]; then
        offer=${!_ifcsift_operands[*]}
    elif [[ $operands == 0 && ${_ifcsift_operands[$stage]-} == QUERY* ]]; then
        offer=$_ifcsift_query_words
    elif [[ $current == th* ]]; then
        offer="then"
    fi
    # Only the last item of a list is completed. With nothing to offer, bash completes files.
    mapfile -t COMPREPLY < <(compgen -P "${current%"${current##*,}"}" -W "$offer" -- "${current##*,}")
}

complete -o default -F _ifcsift ifcsift
