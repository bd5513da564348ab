#include "options.h"

#include "fail.h"

#include <ctype.h>
#include <getopt.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 32, FIRST_CODE = 256, HELP_COLUMN = 24 };

static _Noreturn void refuse(const option_spec *option, const char *text, const char *cause)
{
    fail("--%s '%s': %s", option->name, text, cause);
}

static _Noreturn void refuse_rest(const option_spec *option, const char *text, const char *rest,
                                  const char *expected)
{
    if (*rest == '\0' || rest == text)
        fail("--%s '%s': expected %s", option->name, text, expected);
    fail("--%s '%s': unexpected '%s' in %s", option->name, text, rest, expected);
}

/* The scanners read at *rest, a part of text, and move it past the number. */
static int scan_count(const option_spec *option, const char *text, const char **rest)
{
    if (!isdigit((unsigned char)**rest))
        refuse_rest(option, text, *rest, "a whole number, 0 or more");
    char *end;
    long long count = strtoll(*rest, &end, 10);
    if (count > INT_MAX)
        refuse(option, text, "the number is too large");
    *rest = end;
    return (int)count;
}

static double scan_number(const option_spec *option, const char *text, const char **rest)
{
    char *end;
    double number = strtod(*rest, &end);
    if (end == *rest)
        refuse_rest(option, text, end, "a number");
    if (!isfinite(number))
        refuse(option, text, "the number must be finite");
    *rest = end;
    return number;
}

void read_flag(const option_spec *option, const char *text)
{
    (void)text;
    *(bool *)option->target = true;
}

void read_text(const option_spec *option, const char *text)
{
    if (*text == '\0')
        refuse(option, text, "the value is empty");
    *(const char **)option->target = text;
}

void read_count(const option_spec *option, const char *text)
{
    const char *rest = text;
    *(int *)option->target = scan_count(option, text, &rest);
    if (*rest != '\0')
        refuse_rest(option, text, rest, "a whole number");
}

void read_number(const option_spec *option, const char *text)
{
    if (strchr(text, ','))
        refuse(option, text, "write the number with a decimal point, not a comma");
    const char *rest = text;
    *(double *)option->target = scan_number(option, text, &rest);
    if (*rest != '\0')
        refuse_rest(option, text, rest, "a number");
}

void read_positive(const option_spec *option, const char *text)
{
    read_number(option, text);
    if (*(double *)option->target <= 0)
        refuse(option, text, "the number must be above 0");
}

void read_pair(const option_spec *option, const char *text)
{
    double *pair = option->target;
    const char *rest = text;
    pair[0] = scan_number(option, text, &rest);
    /* Without a point, as in "0,05", the comma may be a decimal one. */
    if (*rest == ':' || (*rest == ',' && strchr(text, '.'))) {
        rest++;
        pair[1] = scan_number(option, text, &rest);
        if (*rest == '\0')
            return;
    }
    refuse(option, text, "expected two numbers with decimal points, such as 0.05:0.15");
}

void read_choice(const option_spec *option, const char *text)
{
    const char *choice = option->value;
    for (int place = 0; *choice != '\0'; place++) {
        size_t length = strcspn(choice, "|");
        if (length == strlen(text) && strncmp(choice, text, length) == 0) {
            *(int *)option->target = place;
            return;
        }
        choice += length + (choice[length] == '|');
    }
    fail("--%s '%s': expected one of %s", option->name, text, option->value);
}

void read_cells(const option_spec *option, const char *text)
{
    int64_t *cells = option->target;
    const char *rest = text;
    cells[1] = cells[2] = 0;
    for (int axis = 0; axis < 3; axis++) {
        cells[axis] = scan_count(option, text, &rest);
        if (cells[axis] == 0)
            refuse(option, text, "an axis cannot have 0 cells");
        if (axis == 2 || tolower((unsigned char)*rest) != 'x')
            break;
        rest++;
    }
    if (*rest != '\0')
        refuse_rest(option, text, rest, "a cell count such as 200 or 200x100");
}

void complete_cells(int dim, const double lower[], const double upper[], int64_t cells[3])
{
    int given = 1 + (cells[1] > 0) + (cells[2] > 0);
    if (given != 1 && given != dim)
        fail("--cells has %d counts, but this case is %dD: give 1 or %d", given, dim, dim);
    double spacing = (upper[0] - lower[0]) / (double)cells[0];
    for (int axis = given; axis < dim; axis++)
        cells[axis] = llround((upper[axis] - lower[axis]) / spacing);
}

static void print_option(const char *name, const char *value, const char *help)
{
    int width = printf("  --%s%s%s", name, value ? "=" : "", value ? value : "");
    if (width > HELP_COLUMN - 2) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", HELP_COLUMN - width, "", help);
}

static _Noreturn void print_help(const char *summary, const option_spec options[])
{
    printf("Usage: %s [OPTION]...\n%s\n\n", program_name, summary);
    for (const option_spec *option = options; option->name; option++)
        print_option(option->name, option->value, option->help);
    print_option("help", NULL, "show this text");
    exit(EXIT_SUCCESS);
}

/* Explains the word that getopt_long() has just refused. */
static _Noreturn void refuse_word(const char *word, const struct option known[])
{
    if (optopt >= FIRST_CODE) {
        const struct option *option = &known[optopt - FIRST_CODE];
        fail("--%s %s", option->name, option->has_arg ? "needs a value" : "takes no value");
    }
    if (optopt != 0)
        fail("unknown option '-%c'; try --help", optopt);
    fail("unknown or ambiguous option '%s'; try --help", word);
}

void parse_options(int argc, char **argv, const char *summary, const option_spec options[])
{
    const char *slash = strrchr(argv[0], '/');
    program_name = slash ? slash + 1 : argv[0];

    struct option known[MOST_OPTIONS + 2] = {0};
    int count = 0;
    for (; count < MOST_OPTIONS && options[count].name; count++)
        known[count] = (struct option){options[count].name,
                                       options[count].value ? required_argument : no_argument, NULL,
                                       FIRST_CODE + count};
    known[count] = (struct option){"help", no_argument, NULL, FIRST_CODE + count};

    opterr = 0;
    for (int code; (code = getopt_long(argc, argv, "h", known, NULL)) != -1;) {
        if (code == 'h' || code == FIRST_CODE + count)
            print_help(summary, options);
        if (code < FIRST_CODE)
            refuse_word(argv[optind - 1], known);
        options[code - FIRST_CODE].read(&options[code - FIRST_CODE], optarg);
    }
    if (optind < argc)
        fail("unexpected argument '%s'; try --help", argv[optind]);
}
