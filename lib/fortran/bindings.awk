# Translates the C headers into the constants and interfaces of the Fortran module, so that no value
# or type is written twice. A C function NAME becomes c_NAME, for the module's wrapper to call.
#
# The functions of sdpls/mpi.h keep their names and get no wrappers: a wrapper would make every
# Fortran program link MPI.

BEGIN {
    scalar["int"] = "integer(c_int)"
    scalar["int64_t"] = "integer(c_int64_t)"
    scalar["size_t"] = "integer(c_size_t)"
    scalar["ptrdiff_t"] = "integer(c_intptr_t)"
    scalar["double"] = "real(c_double)"
    print "! Generated from the C headers by bindings.awk."
}

/^#define SDPLS_VERSION_[A-Z]* [0-9]/ { constant($2, $3) }
/^#define SDPLS_VERSION_STRING/ { print "character(*), parameter, public :: " $2 " = " $3 }
!/^#/ { text = text " " $0 }

END {
    while ((start = index(text, "/*")) > 0) {
        rest = substr(text, start)
        text = substr(text, 1, start - 1) substr(rest, index(rest, "*/") + 2)
    }
    gsub(/[ \t]+/, " ", text)
    count = split(text, statements, ";")
    for (i = 1; i <= count; i++)
        if (match(statements[i], /typedef enum .*/))
            enumeration(substr(statements[i], RSTART))
    print "interface"
    for (i = 1; i <= count; i++)
        if (match(statements[i], /SDPLS_API .*/) && statements[i] !~ /MPI_Comm/)
            prototype(substr(statements[i], RSTART + length("SDPLS_API ")))
    print "end interface"
}

function give_up(what) {
    print "bindings.awk: cannot translate " what | "cat >&2"
    exit 1
}

function constant(name, value) {
    print "integer, parameter, public :: " name " = " value
}

function enumeration(source,    words, count, i) {
    count = split(source, words, /[ ,{}=]+/)
    scalar[words[3]] = scalar["int"]
    for (i = 4; i < count; i += 2) {
        if (words[i + 1] !~ /^-?[0-9]+$/)
            give_up(words[i] ", which has no plain value")
        constant(words[i], words[i + 1])
    }
}

function declaration(source, name, direct,    type, intent) {
    type = source
    sub(/^const /, "", type)
    sub(/ .*/, "", type)
    intent = source ~ /const / ? ", intent(in) :: " : ", intent(inout) :: "
    # A structure of one pointer is passed as that pointer is.
    if (direct && type == "sdpls_grid")
        return "type(sdpls_grid), " (source ~ /\*\*/ ? "intent(out)" : "value") " :: " name
    if (direct && source == "const int *comm")
        return "type(MPI_Comm)" intent name
    if (type ~ /_fn$/)
        return "type(c_funptr), value :: " name
    if (source ~ /\*\*/)
        return "type(c_ptr), intent(inout) :: " name
    if (source ~ /\*.*\[\]/)
        return "type(c_ptr), intent(in) :: " name "(*)"
    if (type == "char")
        return "character(kind=c_char)" intent name "(*)"
    if (source ~ /\*/ && (!(type in scalar) || name == "first"))
        return "type(c_ptr), value :: " name
    if (!(type in scalar))
        give_up("the argument " source)
    if (source ~ /\[\]|\*(points|angles)$/)
        return scalar[type] intent name "(*)"
    return scalar[type] (source ~ /\*/ ? intent : ", value :: ") name
}

function prototype(source,    name, local, direct, result, kind, count, list, names, body, i, arg) {
    match(source, /sdpls_[a-z0-9_]*\(/)
    name = substr(source, RSTART, RLENGTH - 1)
    result = substr(source, 1, RSTART - 1)
    source = substr(source, RSTART + RLENGTH)
    sub(/\) *$/, "", source)
    # A function pointer that is spelled out: "double (*factor)(...)".
    gsub(/[a-z]+ \(\*/, "any_fn ", source)
    gsub(/\)\([^)]*\)/, "", source)

    direct = name ~ /^sdpls_mpi_/
    local = direct ? name : "c_" name
    count = source == "void" ? 0 : split(source, list, / *, */)
    for (i = 1; i <= count; i++) {
        sub(/^ /, "", list[i])
        arg = list[i]
        sub(/\[\]/, "", arg)
        sub(/.*[ *]/, "", arg)
        names = names (i > 1 ? ", " : "") arg
        body = body "    " declaration(list[i], arg, direct) "\n"
    }
    kind = result == "void " ? "subroutine" : "function"
    if (result ~ /\*/)
        body = body "    type(c_ptr) :: " local "\n"
    else if (sub(/ $/, "", result) && result in scalar)
        body = body "    " scalar[result] " :: " local "\n"
    else if (result != "void")
        give_up("the result of " name)
    printf "  %s %s( &\n      %s) &\n      bind(C, name=\"%s\")\n", kind, local, names, name
    printf "    import\n%s  end %s\n", body, kind
}
