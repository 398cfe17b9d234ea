/* Giving a file new contents: a temporary file is written beside it, and then takes its place. */
#include "tools/fmt/rewrite.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/os/target.h"

/* Writes from the start, cuts off the rest, and closes. Gives 0 or an errno value. */
static int fill(const Target *target, int descriptor, FileData contents) {
    int error = 0;
    for (size_t done = 0; !error && done < contents.size;) {
        ssize_t count = write(descriptor, contents.bytes + done, contents.size - done);
        if (count < 0) error = errno;
        done += (size_t)count;
    }
    if (!error && ftruncate(descriptor, (off_t)contents.size) != 0) error = errno;
    if (!error) error = target_sync(target, descriptor);
    return close(descriptor) != 0 && !error ? errno : error;
}

static bool cannot_write(Context *context, const char *path, int error) {
    return diag_file_error(context, path, 0, "cannot write it: %s", strerror(error));
}

/* For where renaming would part the file from its hard links or its owner. Meanwhile the temporary file is
 * the safe copy. */
static bool overwrite(Context *context, const Target *target, FileData contents) {
    int descriptor = open(target->path, O_WRONLY | O_CLOEXEC);
    int error = descriptor < 0 ? errno : fill(target, descriptor, contents);
    if (error) cannot_write(context, target->path, error);
    if (error && descriptor >= 0)
        diag_hint(context, "the whole of its text is in %s", target->temporary);
    else
        unlink(target->temporary);
    return !error;
}

static bool replace(Context *context, const char *path, FileData contents) {
    Target target;
    int descriptor = -1, error = target_locate(&target, path);
    if (!error && (!target.exists || target.in_place))
        return diag_file_error(context, path, 0, "this is no ordinary file; give it as standard input");
    if (error || (error = target_create(&target, &descriptor))) return cannot_write(context, path, error);
    bool same_owner = fchown(descriptor, target.status.st_uid, target.status.st_gid) == 0;
    if ((error = fill(&target, descriptor, contents))) {
        unlink(target.temporary);
        return cannot_write(context, path, error);
    }
    if (!same_owner || target.status.st_nlink > 1) return overwrite(context, &target, contents);
    error = target_replace(&target);
    return !error || cannot_write(context, path, error);
}

bool rewrite_file(Context *context, const char *path, FileData contents) {
    /* Ctrl-C waits until the file is whole and the temporary one is gone. */
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    bool ok = replace(context, path, contents);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return ok;
}
