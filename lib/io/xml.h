/* The caller's text and numbers inside XML attributes. */
#ifndef SDPLS_IO_XML_H
#define SDPLS_IO_XML_H

#include "io/draft.h"

/* Refuses, calling it `what`, text that is not UTF-8 or has a character that XML forbids. */
sdpls_status sdpls_xml_check(const char *text, const char *what);

/* Both write ` name="value"`. Numbers read back to the same bits; they need the C locale. */
void sdpls_xml_text(struct draft *draft, const char *name, const char *text);
void sdpls_xml_numbers(struct draft *draft, const char *name, const double *numbers, int count);

#endif
