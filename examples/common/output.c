#include "output.h"

#include "fail.h"

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>

file_path path_of(const char *format, ...)
{
    file_path path;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    if (length < 0 || (size_t)length >= sizeof path.text)
        fail("the path '%.40s...' is too long", path.text);
    return path;
}

static void make_last_folder(const char *folder)
{
    struct stat status;
    if (stat(folder, &status) == 0 && S_ISDIR(status.st_mode))
        return;
    if (mkdir(folder, 0777) != 0)
        fail("cannot create the folder '%s': %s", folder, strerror(errno));
}

void make_folder(const char *folder)
{
    for (const char *end = folder; *end != '\0'; end++)
        if (*end == '/' && end > folder)
            make_last_folder(path_of("%.*s", (int)(end - folder), folder).text);
    make_last_folder(folder);
}

static void require_written(const csv_file *csv, bool written)
{
    if (!written)
        fail("cannot write '%s': %s", csv->path.text, strerror(errno));
}

csv_file csv_open(const char *path, const char *header)
{
    csv_file csv = {.path = path_of("%s", path), .columns = 1};
    for (const char *letter = header; *letter != '\0'; letter++)
        csv.columns += *letter == ',';
    csv.file = fopen(path, "w");
    require_written(&csv, csv.file && fprintf(csv.file, "%s\n", header) >= 0);
    return csv;
}

void csv_row(csv_file *csv, const double values[])
{
    for (int column = 0; column < csv->columns; column++) {
        char separator = column + 1 < csv->columns ? ',' : '\n';
        require_written(csv, fprintf(csv->file, "%.15g%c", values[column], separator) >= 0);
    }
}

void csv_gap(csv_file *csv)
{
    require_written(csv, fputc('\n', csv->file) != EOF);
}

void csv_close(csv_file *csv)
{
    require_written(csv, fclose(csv->file) == 0);
    csv->file = NULL;
}
