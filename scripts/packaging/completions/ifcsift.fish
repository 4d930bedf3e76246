# Completion of ifcsift for fish.
set -g __ifcsift_query_stages
set -g __ifcsift_letters # the short options of stages, as "grep-m"
set -g __ifcsift_valued # the options that take a value, likewise

# Prints the last stage of the chain so far, and then its operands.
function __ifcsift_link
    set -l link
    set -l is_value
    for word in (commandline -opc)[2..-1]
        if set -q is_value[1]
            set is_value
        else if contains -- $word then help
            set link
        else if not string match -q -- '-?*' $word
            set -a link $word
        else if contains -- "$link[1]$word" $__ifcsift_valued; or contains -- every$word $__ifcsift_valued
            set is_value yes
        end
    end
    string join \n -- $link
end

function __ifcsift_in -a stage
    set -l link (__ifcsift_link)
    test "$link[1]" = "$stage"
end

function __ifcsift_hidden -a letter
    set -l link (__ifcsift_link)
    contains -- "$link[1]-$letter" $__ifcsift_letters
end

function __ifcsift_wants_query
    set -l link (__ifcsift_link)
    contains -- "$link" $__ifcsift_query_stages
end

function _ifcsift_stage -a name operands summary
    string match -q 'QUERY*' -- $operands; and set -a __ifcsift_query_stages $name
    complete -c ifcsift -n '__ifcsift_in ""' -f -a $name -d $summary
end

function _ifcsift_option -a stage name letter takes choices help
    set -l spec -d $help
    if test $stage != every
        set -a spec -n "__ifcsift_in $stage"
        set -a __ifcsift_letters $stage-$letter
    end
    test -n "$takes"; and set -a __ifcsift_valued $stage--$name $stage-$letter
    switch $takes
        case ''
        case QUERY
            set -a spec -x -a '$__ifcsift_query_words'
        case FILE PATH
            set -a spec -r -F
        case '*'
            set -a spec -x -a (string replace -a , ' ' -- $choices)
    end
    complete -c ifcsift -l $name $spec
    test $stage = every; and set -a spec -n "not __ifcsift_hidden $letter"
    test -z "$letter"; or complete -c ifcsift -s $letter $spec
end

function _ifcsift_queries
    set -g __ifcsift_query_words $argv
    complete -c ifcsift -n __ifcsift_wants_query -a '$__ifcsift_query_words' -d query
    complete -c ifcsift -n 'not __ifcsift_in ""; and not __ifcsift_wants_query' -a then -d 'next stage'
end

# The words, from src/tools/completions.c

functions -e _ifcsift_stage _ifcsift_option _ifcsift_queries
