/* The options that the programs with a prescribed flow share. */
#ifndef EXAMPLES_SETTINGS_H
#define EXAMPLES_SETTINGS_H

#include "common/options.h"
#include "problem.h"

enum { UNSET = -1, SOURCE_NONE = 2 };

/* A run measures at its start and after each of this many equal intervals. */
enum { INTERVALS = 20 };

typedef struct {
    int64_t cells[3];
    double stretch;   /* the widest cell along y over the narrowest, which lies at the lower side */
    int scheme;       /* an sdpls_scheme */
    int source;       /* an sdpls_source_kind, or SOURCE_NONE */
    double cutoff[2]; /* zeros for none */
    double cfl;       /* 0 leaves it to the library */
    double end;
    int band, threads;
    bool conserve;
    const char *out; /* NULL writes nothing */
    int every;       /* intervals between frames; 0 for no frames */
    bool study;
} settings;

/* Reads the command line. `extra` is one more option, or NULL. */
settings read_settings(int argc, char **argv, const char *summary, const option_spec *extra);

/* Gives the options that were left out the problem's defaults. */
void complete_settings(settings *settings, const problem *problem);

/* Prints them as one line. */
void print_settings(const settings *settings, const problem *problem);

#endif
