/* The table that a run ends with. */
#ifndef TWO_PHASE_REPORT_H
#define TWO_PHASE_REPORT_H

#include "cases.h"

/* Prints the whole table. */
void report_case(const struct flow_case *flow_case, const struct history *history);

/* Rows, for a case's own report. A reference of 0 stands for none. */
void print_value(const char *name, double value);
void print_comparison(const char *name, double value, double reference);

#endif
