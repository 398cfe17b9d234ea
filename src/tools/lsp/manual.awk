# Turns scn(5) into the rows of manual.c: { name, form, section, text as Markdown }.
# A keyword or built-in gets a row for each form that heads an entry. A keyword that heads none gets the entry
# or paragraph that says most about it.

function replace(text, old, new,    at, done) {
    for (done = ""; (at = index(text, old)) > 0; text = substr(text, at + length(old)))
        done = done substr(text, 1, at - 1) new
    return done text
}

function unescape(text) {
    text = replace(replace(replace(text, "\\-", "-"), "\\&", ""), "\\(dq", "\"")
    text = replace(replace(replace(text, "\\(ha", "^"), "\\(ti", "~"), "\\(aq", "'")
    return replace(text, "\\e", "\\")
}

function plain(text) {
    gsub(/\\f[BIPR]/, "", text)
    return unescape(text)
}

# Bold becomes code, and italics stay.
function markdown(text,    done, mark, font) {
    for (done = mark = ""; match(text, /\\f[BIPR]/); text = substr(text, RSTART + 3)) {
        font = substr(text, RSTART + 2, 1)
        done = done substr(text, 1, RSTART - 1) mark
        mark = font == "B" ? "`" : font == "I" ? "*" : ""
        done = done mark
    }
    return unescape(done text mark)
}

function quoted(text) {
    return "\"" replace(replace(replace(text, "\\", "\\\\"), "\"", "\\\""), "\n", "\\n") "\""
}

function row(name, form) {
    return "{" quoted(name) ", " quoted(plain(form)) ", " quoted(section) ", " quoted(markdown(body)) "},"
}

function note_mentions(text, rank,    name) {
    while (match(text, /\\fB[A-Z_][A-Z_]+\\fP/)) {
        name = substr(text, RSTART + 3, RLENGTH - 6)
        text = substr(text, RSTART + RLENGTH)
        if (!(name in best)) mentioned[++mentions] = name
        if (rank > best[name] || rank == IN_TAG) {
            best[name] = rank
            fallback[name] = row(name, tag)
        }
    }
}

function end_paragraph(    count, forms, i, name) {
    count = split(replace(tag, ", \\fB", "\n\\fB"), forms, "\n")
    for (i = 1; i <= count; i++) {
        if (!match(forms[i], /^\\fB[A-Za-z_0-9]+\\fP/)) continue
        name = substr(forms[i], 4, RLENGTH - 6)
        has_entry[name] = 1
        print row(name, forms[i])
    }
    note_mentions(tag, IN_TAG)
    if (tag == "" && match(body, /^\\fB[A-Z_]+\\fP /)) note_mentions(substr(body, 1, RLENGTH), AS_SUBJECT)
    note_mentions(body, tag == "" ? IN_PROSE : IN_ENTRY)
    tag = body = ""
}

function add(text) {
    if (wants_tag)
        tag = tag (tag == "" ? "" : "\n") text
    else
        body = body (body == "" || body ~ /\n$/ ? "" : " ") text
    wants_tag = 0
}

BEGIN { IN_PROSE = 1; IN_ENTRY = 2; AS_SUBJECT = 3; IN_TAG = 4 }

/^\.EX/, /^\.EE/ { next }
/^\.(SH|SS|TP|PP|RS|RE)/ { end_paragraph() }
/^\.S[HS] / { section = replace(substr($0, 5), "\"", "") }
/^\.T[PQ]/ { wants_tag = 1 }
/^\.IP/ { body = body "\n\n" }
/^\.[BI] / { add("\\f" substr($1, 2) replace(substr($0, 4), "\"", "") "\\fP") }
/^\.[BI]R / { add("\\f" substr($1, 2, 1) $2 "\\fP" $3) }
/^\./ { next }

# A row of a table: a form, perhaps its usual value, and what it means.
/\t/ {
    cells = split($0, cell, "\t")
    if (cell[1] !~ /^\\fB[A-Z_]+\\fP/) next
    tag = cell[1]
    body = cell[cells] (cells > 2 && cell[2] != "" ? "; " cell[2] " unless given." : ".")
    end_paragraph()
    next
}

{ add($0) }

END {
    end_paragraph()
    for (i = 1; i <= mentions; i++)
        if (!(mentioned[i] in has_entry)) print fallback[mentioned[i]]
}
