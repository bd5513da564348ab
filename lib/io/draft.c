#include "io/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

/* In the same folder, since only there is a rename atomic. Other threads, and processes of the same
 * number on other machines, may want the same name. */
static int create_temporary(struct draft *draft)
{
    const char *path = draft->path.text;
    for (unsigned attempt = 0;; attempt++) {
        (void)snprintf(draft->temporary.text, PATH_SIZE, "%.*s.sdpls-%ld-%u.part",
                       (int)(sdpls_path_name(path) - path), path, (long)getpid(), attempt);
        int descriptor = open(draft->temporary.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
}

static void note_error(struct draft *draft, bool failed)
{
    if (failed && draft->error == 0)
        draft->error = errno != 0 ? errno : EIO;
}

sdpls_status sdpls_draft_open(struct draft *draft, const char *path)
{
    (void)snprintf(draft->path.text, PATH_SIZE, "%s", path);
    /* What would stop the rename must show now, before any other file of the output is replaced. */
    struct stat old;
    bool replaces = stat(path, &old) == 0;
    if (replaces ? access(path, W_OK) != 0 : errno != ENOENT)
        return sdpls_path_fail("write", path, errno);
    if (replaces && !S_ISREG(old.st_mode))
        return FAIL(SDPLS_ERROR_IO, "cannot write \"%.700s\": it is a folder or a device", path);

    int descriptor = create_temporary(draft);
    if (descriptor < 0)
        return sdpls_path_fail("write", path, errno);
    draft->exists = true;
    if (replaces)
        (void)fchmod(descriptor, old.st_mode & 0777);
    draft->file = fdopen(descriptor, "wb");
    if (draft->file)
        return SDPLS_OK;
    int error = errno;
    (void)close(descriptor);
    return sdpls_path_fail("write", path, error);
}

void sdpls_draft_write(struct draft *draft, const void *bytes, size_t size)
{
    if (draft->error == 0)
        note_error(draft, fwrite(bytes, 1, size, draft->file) != size);
}

void sdpls_draft_print(struct draft *draft, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (draft->error == 0)
        note_error(draft, vfprintf(draft->file, format, arguments) < 0);
    va_end(arguments);
}

sdpls_status sdpls_draft_close(struct draft *draft)
{
    note_error(draft, fflush(draft->file) != 0);
    /* A network file system reports a full disk only here. EINVAL: it cannot synchronise. */
    note_error(draft, fsync(fileno(draft->file)) != 0 && errno != EINVAL);
    note_error(draft, fclose(draft->file) != 0);
    draft->file = NULL;
    return draft->error == 0 ? SDPLS_OK : sdpls_path_fail("write", draft->path.text, draft->error);
}

sdpls_status sdpls_draft_commit(struct draft *draft)
{
    if (draft->exists && rename(draft->temporary.text, draft->path.text) != 0)
        return sdpls_path_fail("replace", draft->path.text, errno);
    draft->exists = false;
    return SDPLS_OK;
}

void sdpls_draft_discard(struct draft *draft)
{
    if (draft->file)
        (void)fclose(draft->file);
    if (draft->exists)
        (void)unlink(draft->temporary.text);
}
