# Rewrites a page of docs/ as the Markdown of a man page, whose name is in the variable `name`.
#
# The title and the first sentence become NAME, and an indented block after them SYNOPSIS. Links
# name other man pages. Tables become lists of definitions, since a terminal is too narrow for
# columns of prose.

function page_of(target) {
    sub(/\.md.*/, "", target)
    if (target == "commands") return "**ifcsift**(1)"
    if (target == "library") return "**libifcsift**(3)"
    if (target ~ /^(geometry|ids|python|queries|recipes|rules|upgrading|windows)$/)
        return "**ifcsift-" target "**(7)"
    if (target ~ /^(architecture|performance|testing)$|[^a-z]/) return ""
    return "**ifcsift-" target "**(1)"
}

# Each page that is linked to is noted for SEE ALSO.
function unlink(line,    link, done) {
    while (match(line, /\[([^][]|\[[^]]*\])*\]\([^ )]*\)/)) {
        done = done substr(line, 1, RSTART - 1)
        split(substr(line, RSTART + 1, RLENGTH - 2), link, /\]\(/)
        line = substr(line, RSTART + RLENGTH)
        done = done link[1]
        see(page_of(link[2]))
    }
    return done line
}

function see(page) {
    if (page != "" && !index(page, "*" name "*") && !index(see_also, page))
        see_also = see_also (see_also == "" ? "" : ", ") page
}

function table_row(line,    cells, count, i, text) {
    gsub(/\\\|/, "\001", line)
    count = split(substr(line, 2), cells, / *\| */) - 1
    sub(/^ */, "", cells[1])
    if (++rows == 1)
        for (i = 1; i <= count; i++) heads[i] = cells[i]
    if (rows <= 2) return
    for (i = 2; i <= count; i++)
        if (cells[i] != "")
            text = text (text == "" ? "" : "  \n") (count > 2 ? "*" heads[i] ":* " : "") cells[i]
    text = cells[1] "\n: " text "\n"
    gsub(/\001/, "|", text)
    print text
}

function enter(section) {
    if (place != section) print "\n# " section "\n"
    place = section
}

NR == 1 {
    enter("NAME")
    see("**ifcsift**(1)")
    next
}

place == "NAME" && !named && NF {
    $0 = unlink($0)
    sub(/\.( .*)?$/, "")
    print name " - " tolower(substr($0, 1, 1)) substr($0, 2)
    named = 1
    next
}

place == "NAME" && /^    / { enter("SYNOPSIS") }
place ~ /^(NAME|SYNOPSIS)$/ && /^[^ #]/ { enter("DESCRIPTION") }

/^ *```/ { in_code = !in_code }
in_code || /^    / { print; next }

/^!\[/ { next }
/^## / { enter(toupper(substr($0, 4))); next }
/^###/ { print substr($0, 2); next }
/^\|/ { table_row(unlink($0)); next }
{ rows = 0; print unlink($0) }

END {
    enter("SEE ALSO")
    print see_also
}
