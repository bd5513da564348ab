#include "io/xml.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

static bool is_xml_character(uint32_t code)
{
    return code == '\t' || code == '\n' || code == '\r' || (code >= 0x20 && code <= 0xD7FF) ||
           (code >= 0xE000 && code <= 0xFFFD) || (code >= 0x10000 && code <= 0x10FFFF);
}

/* The bytes of the first character, or 0 if it is malformed or forbidden. */
static int character_length(const unsigned char *text)
{
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    int length = 0;
    while (text[0] & (0x80U >> length))
        length++;
    if (length == 0)
        return is_xml_character(text[0]);
    if (length == 1 || length > 4)
        return 0;
    uint32_t code = text[0] & (0x7FU >> length);
    for (int i = 1; i < length; i++) {
        if ((text[i] & 0xC0U) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    return code >= least_code[length] && is_xml_character(code) ? length : 0;
}

sdpls_status sdpls_xml_check(const char *text, const char *what)
{
    const unsigned char *bytes = (const unsigned char *)text;
    for (size_t at = 0; bytes[at];) {
        int length = character_length(bytes + at);
        REQUIRE(length > 0, "%s must be UTF-8 without control characters, but byte %zu is 0x%02X",
                what, at, bytes[at]);
        at += (size_t)length;
    }
    return SDPLS_OK;
}

void sdpls_xml_text(struct draft *draft, const char *name, const char *text)
{
    sdpls_draft_print(draft, " %s=\"", name);
    for (; *text; text++)
        if (strchr("<>&\"\t\n\r", *text))
            sdpls_draft_print(draft, "&#%d;", *text);
        else
            sdpls_draft_write(draft, text, 1);
    sdpls_draft_print(draft, "\"");
}

void sdpls_xml_numbers(struct draft *draft, const char *name, const double *numbers, int count)
{
    sdpls_draft_print(draft, " %s=\"", name);
    for (int i = 0; i < count; i++) {
        char brief[32];
        (void)snprintf(brief, sizeof brief, "%.*g", DBL_DIG, numbers[i]);
        int digits = strtod(brief, NULL) == numbers[i] ? DBL_DIG : DBL_DECIMAL_DIG;
        sdpls_draft_print(draft, "%s%.*g", i > 0 ? " " : "", digits, numbers[i]);
    }
    sdpls_draft_print(draft, "\"");
}
