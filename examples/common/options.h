/* GNU-style options, described by a table. A bad option ends the program with one line. */
#ifndef EXAMPLES_OPTIONS_H
#define EXAMPLES_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct option_spec option_spec;

struct option_spec {
    const char *name;  /* without the dashes; NULL ends a table */
    const char *value; /* how --help shows the value; NULL if the option takes none */
    const char *help;
    void (*read)(const option_spec *option, const char *text);
    void *target; /* keeps its value if the option is not given */
};

/* Readers, each with the type of its target. */
void read_flag(const option_spec *option, const char *text);     /* bool */
void read_text(const option_spec *option, const char *text);     /* const char *; not empty */
void read_count(const option_spec *option, const char *text);    /* int, 0 or more */
void read_number(const option_spec *option, const char *text);   /* double, finite */
void read_positive(const option_spec *option, const char *text); /* double, finite, above 0 */
void read_pair(const option_spec *option, const char *text);     /* double[2], from "0.1:0.3" */
void read_choice(const option_spec *option, const char *text);   /* int: place in value, "a|b|c" */
void read_cells(const option_spec *option, const char *text);    /* int64_t[3]; 0 where not given */

/* Reads the command line, and answers --help with the summary and the table. */
void parse_options(int argc, char **argv, const char *summary, const option_spec options[]);

/* Completes what read_cells() gave: a single count is along x, and the other axes get the counts
 * that make the cells of this box nearest to square. */
void complete_cells(int dim, const double lower[], const double upper[], int64_t cells[3]);

#endif
