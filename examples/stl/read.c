#include "stl/read.h"

#include "common/fail.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A binary file has a header that ends in a count. Each record has a normal, and three corners. */
enum { HEADER = 84, RECORD = 50, NORMAL = 12 };

/* The keywords of an ASCII facet, and a digit and a space for each number, take at least this. */
enum { SHORTEST_FACET = 80 };

typedef struct {
    const char *path;
    char *bytes; /* with a zero after them */
    size_t size;
} file_contents;

static file_contents read_file(const char *path)
{
    file_contents contents = {path, NULL, 0};
    FILE *file = fopen(path, "rb");
    if (!file)
        fail("cannot open %s: %s", path, strerror(errno));
    for (size_t room = 1 << 16;; room *= 2) {
        char *larger = realloc(contents.bytes, room + 1);
        if (!larger)
            fail("%s does not fit into memory", path);
        contents.bytes = larger;
        contents.size += fread(larger + contents.size, 1, room - contents.size, file);
        if (contents.size < room)
            break;
    }
    if (ferror(file))
        fail("cannot read %s: %s", path, strerror(errno));
    fclose(file);
    contents.bytes[contents.size] = 0;
    return contents;
}

static uint32_t little_endian(const char *bytes)
{
    uint32_t word = 0;
    for (int i = 3; i >= 0; i--)
        word = word << 8 | (unsigned char)bytes[i];
    return word;
}

static triangle_list read_binary(file_contents file)
{
    if (file.size < HEADER)
        fail("%s is truncated: it has %zu bytes, and a header needs %d", file.path, file.size,
             HEADER);
    const size_t count = little_endian(file.bytes + HEADER - 4),
                 room = (file.size - HEADER) / RECORD;
    if (count != room)
        fail("%s is %s: its header counts %zu triangles, but its size holds %zu", file.path,
             count > room ? "truncated, or no STL file" : "damaged", count, room);
    const triangle_list list = {count, allocate(9 * count + 1, sizeof(double))};
    for (size_t i = 0; i < 9 * count; i++) {
        const uint32_t bits =
            little_endian(file.bytes + HEADER + i / 9 * RECORD + NORMAL + i % 9 * 4);
        float value;
        memcpy(&value, &bits, sizeof value);
        list.corners[i] = value;
    }
    return list;
}

typedef struct {
    const char *path, *next;
    long line;
    char word[128]; /* in lower case; empty at the end of the file */
} scanner;

static void next_word(scanner *text)
{
    size_t length = 0;
    for (; isspace((unsigned char)*text->next); text->next++)
        text->line += *text->next == '\n' || (*text->next == '\r' && text->next[1] != '\n');
    for (; *text->next && !isspace((unsigned char)*text->next); text->next++)
        if (length + 1 < sizeof text->word)
            text->word[length++] = (char)tolower((unsigned char)*text->next);
    text->word[length] = 0;
}

static bool is_word(const scanner *text, const char *word)
{
    return strcmp(text->word, word) == 0;
}

static _Noreturn void fail_to_find(const scanner *text, const char *wanted)
{
    if (!*text->next)
        fail("%s is truncated: it ends in line %ld, where %s is due", text->path, text->line,
             wanted);
    fail("%s, line %ld: \"%s\" stands where %s is due", text->path, text->line, text->word, wanted);
}

static void expect(scanner *text, const char *word)
{
    if (!is_word(text, word))
        fail_to_find(text, word);
    next_word(text);
}

/* Some writers use their locale's decimal comma, or Fortran's exponent. */
static double read_coordinate(scanner *text)
{
    char number[sizeof text->word], *end;
    memcpy(number, text->word, sizeof number);
    for (char *letter = number; *letter; letter++)
        if (*letter == ',' || *letter == 'd')
            *letter = *letter == ',' ? '.' : 'e';
    const double value = strtod(number, &end);
    if (end == number || *end || !isfinite(value))
        fail_to_find(text, "a finite number");
    next_word(text);
    return value;
}

/* The normal is skipped, since it is often 0 or NaN, and orientation does not matter. */
static void read_facet(scanner *text, double corners[9])
{
    expect(text, "facet");
    expect(text, "normal");
    for (int axis = 0; axis < 3; axis++)
        next_word(text);
    expect(text, "outer");
    expect(text, "loop");
    for (int i = 0; i < 9; i++) {
        if (i % 3 == 0)
            expect(text, "vertex");
        corners[i] = read_coordinate(text);
    }
    expect(text, "endloop");
    expect(text, "endfacet");
}

/* A name fills the rest of its line, unless the whole file is one line. */
static void skip_name(scanner *text, const char *keyword)
{
    const long line = text->line;
    for (expect(text, keyword); text->line == line && *text->word; next_word(text)) {
        scanner ahead = *text;
        next_word(&ahead);
        if (is_word(text, "facet") && is_word(&ahead, "normal"))
            return;
    }
}

static triangle_list read_ascii(file_contents file)
{
    const size_t mark = strncmp(file.bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    scanner text = {file.path, file.bytes + mark, 1, ""};
    triangle_list list = {0, allocate(9 * (file.size / SHORTEST_FACET + 1), sizeof(double))};
    next_word(&text);
    do {
        skip_name(&text, "solid");
        while (is_word(&text, "facet"))
            read_facet(&text, list.corners + 9 * list.count++);
        skip_name(&text, "endsolid");
    } while (*text.word);
    return list;
}

/* A binary header may begin with "solid" too. But it is followed by a zero byte, in the count of
 * any mesh of fewer than 16 million triangles, and text has none. */
triangle_list read_stl(const char *path)
{
    const file_contents file = read_file(path);
    if (strncmp(file.bytes, "\xff\xfe", 2) == 0 || strncmp(file.bytes, "\xfe\xff", 2) == 0)
        fail("%s is in UTF-16; save it as ASCII", path);
    const triangle_list list =
        strlen(file.bytes) < file.size ? read_binary(file) : read_ascii(file);
    free(file.bytes);
    if (list.count == 0)
        fail("%s has no triangles", path);
    return list;
}
