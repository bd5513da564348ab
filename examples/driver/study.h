/* Runs a problem on one mesh or several, and reports the errors and their observed orders. */
#ifndef EXAMPLES_STUDY_H
#define EXAMPLES_STUDY_H

#include "simulation.h"

enum { MOST_ERRORS = 4 };

typedef struct {
    const char *caption;            /* what the errors are */
    const char *names[MOST_ERRORS]; /* NULL after the last */
    /* Takes a new simulation to its end; the errors start as zeros. */
    void (*measure)(simulation *run, double errors[]);
} error_measure;

/* Prints a table, and writes it to errors.csv if there is an output folder. */
void report_errors(const problem *problem, const settings *settings, const error_measure *measure);

#endif
