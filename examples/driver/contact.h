/* The program that follows a contact point on the wall y = 0 and compares it with the exact one. */
#ifndef EXAMPLES_CONTACT_H
#define EXAMPLES_CONTACT_H

#include "problem.h"

/* Reads the options, runs the problem and reports. `summary` heads the text of --help. */
void track_contact_point(int argc, char **argv, const char *summary, const problem *problem);

#endif
