#include "io/series.h"

#include "base/number.h"
#include "io/xml.h"

#include <errno.h>
#include <stdlib.h>

/* Holds an entry whose file name of 255 bytes is all escapes. */
enum { LINE_SIZE = 2048 };

static const char opening[] = "<?xml version=\"1.0\"?>\n"
                              "<VTKFile type=\"Collection\" version=\"1.0\">\n"
                              "  <Collection>\n";
static const char closing[] = "  </Collection>\n"
                              "</VTKFile>\n";

struct path sdpls_series_frame_path(const char *path, int64_t frame, const char *extension)
{
    return sdpls_path_numbered(path, "_", frame, extension);
}

static bool parse_entry(const char *line, double *time, int64_t *frame)
{
    static const char start[] = "    <DataSet timestep=\"";
    const char *number = strrchr(line, '_');
    if (strncmp(line, start, strlen(start)) != 0 || !number ||
        !(strstr(number, "vti\"/>\n") || strstr(number, "vtr\"/>\n")))
        return false;
    char *after_time, *after_frame;
    *time = strtod(line + strlen(start), &after_time);
    *frame = strtoll(number + 1, &after_frame, 10);
    return *after_time == '"' && is_finite(*time) && *after_frame == '.' && *frame < INT64_MAX;
}

static sdpls_status copy_entries(FILE *old, struct draft *draft, double before, int64_t *next_frame)
{
    char line[LINE_SIZE];
    for (long number = 1; fgets(line, sizeof line, old); number++) {
        double time;
        int64_t frame;
        if (strstr(opening, line) || strstr(closing, line))
            continue;
        if (!parse_entry(line, &time, &frame))
            return FAIL(SDPLS_ERROR_IO,
                        "cannot continue \"%.700s\": line %ld is not as this library writes it; "
                        "remove the file or choose another name",
                        draft->path.text, number);
        if (time < before) {
            sdpls_draft_print(draft, "%s", line);
            *next_frame = larger_index(*next_frame, frame + 1);
        }
    }
    return ferror(old) ? sdpls_path_fail("read", draft->path.text, errno) : SDPLS_OK;
}

static sdpls_status keep_earlier_frames(struct draft *draft, double before, int64_t *next_frame)
{
    *next_frame = 0;
    FILE *old = fopen(draft->path.text, "re");
    if (!old)
        return errno == ENOENT ? SDPLS_OK : sdpls_path_fail("read", draft->path.text, errno);
    sdpls_status status = copy_entries(old, draft, before, next_frame);
    (void)fclose(old);
    return status;
}

sdpls_status sdpls_series_draft(struct draft *draft, const char *path, double time,
                                const char *extension, int64_t *frame)
{
    TRY(sdpls_xml_check(sdpls_path_name(path), "the name of a .pvd file"));
    TRY(sdpls_draft_open(draft, path));
    sdpls_draft_print(draft, "%s", opening);
    TRY(keep_earlier_frames(draft, time, frame));
    struct path file = sdpls_series_frame_path(path, *frame, extension);
    sdpls_draft_print(draft, "    <DataSet");
    sdpls_xml_numbers(draft, "timestep", &time, 1);
    sdpls_xml_text(draft, "file", sdpls_path_name(file.text));
    sdpls_draft_print(draft, "/>\n%s", closing);
    return sdpls_draft_close(draft);
}
