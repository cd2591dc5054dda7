/* Finding functionals on the search path.
 *
 * The directories are tried in order. Within one, the file NAME.so has the first claim to the
 * functional NAME; any other file may hold it too, as long as only one does. */
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "library.h"

/* Each returns KOF_NOT_FOUND to go on to the next. */
typedef kof_status path_fn(void *context, const char *path, char *why);

/* Resolves the name under which libkof was loaded. That may be relative to a directory that the
 * host has since left. glibc remembers the directory, and macOS gives only absolute names. */
static bool resolve_own_name(const char *name, char path[PATH_MAX])
{
#if HAVE_DECL_RTLD_DI_ORIGIN
    char origin[PATH_MAX], file[2 * PATH_MAX];
    void *handle = dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
    if (!handle)
        return false;
    const bool has_origin = dlinfo(handle, RTLD_DI_ORIGIN, origin) == 0;
    const char *slash = strrchr(name, '/');
    dlclose(handle);
    if (!has_origin)
        return false;
    (void)snprintf(file, sizeof file, "%s/%s", origin, slash ? slash + 1 : name);
    name = file;
#endif
    return realpath(name, path);
}

/* The plugins are installed beside the library, so a moved prefix still works. */
static bool installed_directory(char path[PATH_MAX])
{
    static const char anchor = 0;
    Dl_info self;
    if (!dladdr(&anchor, &self) || !resolve_own_name(self.dli_fname, path))
        return false;
    char *name = strrchr(path, '/') + 1;
    const size_t room = (size_t)(path + PATH_MAX - name);
    return (size_t)snprintf(name, room, "kof") < room;
}

static kof_status each_directory(path_fn *visit, void *context, char *why)
{
    char directory[PATH_MAX];
    const char *rest = getenv("KOF_PLUGIN_PATH");
    while (rest && *rest) {
        /* An empty entry does not mean the current directory. */
        const size_t length = strcspn(rest, ":");
        if (length > 0 && length < sizeof directory) {
            memcpy(directory, rest, length);
            directory[length] = '\0';
            const kof_status status = visit(context, directory, why);
            if (status != KOF_NOT_FOUND)
                return status;
        }
        rest += length + (rest[length] == ':');
    }
    return installed_directory(directory) ? visit(context, directory, why) : KOF_NOT_FOUND;
}

static int is_plugin_name(const struct dirent *entry)
{
    const char *suffix = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && suffix && strcmp(suffix, ".so") == 0;
}

/* Not alphasort, whose order depends on the host's locale. */
static int by_bytes(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static kof_status each_file(const char *directory, path_fn *visit, void *context, char *why)
{
    struct dirent **entries;
    const int count = scandir(directory, &entries, is_plugin_name, by_bytes);
    if (count < 0)
        return errno == ENOMEM ? OUT_OF_MEMORY(why) : KOF_NOT_FOUND;
    kof_status status = KOF_NOT_FOUND;
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        if (status == KOF_NOT_FOUND &&
            snprintf(path, sizeof path, "%s/%s", directory, entries[i]->d_name) < PATH_MAX)
            status = visit(context, path, why);
        free(entries[i]);
    }
    free(entries);
    return status;
}

typedef struct {
    name_hint hint;
    plugin_library library; /* open once the name is found */
    size_t index;
    char path[PATH_MAX];
    char broken[KOF_MESSAGE_SIZE]; /* about the first file that could not be looked into */
} search;

/* Keeps the library if it has the wanted name, and closes it otherwise. */
static kof_status consider(search *s, plugin_library *library, const char *path, char *why)
{
    for (size_t i = 0; i < library->count; i++) {
        name_hint_offer(&s->hint, library->descriptors[i]->name);
        if (strcmp(library->descriptors[i]->name, s->hint.wanted) != 0 ||
            library->handle == s->library.handle)
            continue;
        if (s->library.handle) {
            library_close(library);
            return BROKEN(why, "%s is a duplicate name, in both %s and %s; remove one of them",
                          s->hint.wanted, s->path, path);
        }
        s->library = *library;
        s->index = i;
        (void)snprintf(s->path, sizeof s->path, "%s", path);
        return KOF_NOT_FOUND;
    }
    library_close(library);
    return KOF_NOT_FOUND;
}

static kof_status search_file(void *context, const char *path, char *why)
{
    search *s = context;
    plugin_library library;
    if (library_open(&library, path, s->broken[0] ? NULL : s->broken) != KOF_OK)
        return KOF_NOT_FOUND;
    return consider(s, &library, path, why);
}

static kof_status search_directory(void *context, const char *directory, char *why)
{
    search *s = context;
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s.so", directory, s->hint.wanted) < PATH_MAX &&
        access(path, F_OK) == 0) {
        /* If this file is broken, going on would quietly swap in another of the same name. */
        plugin_library library;
        TRY(library_open(&library, path, why));
        consider(s, &library, path, why);
    }
    const kof_status status =
        s->library.handle ? KOF_OK : each_file(directory, search_file, s, why);
    return status == KOF_NOT_FOUND && s->library.handle ? KOF_OK : status;
}

static kof_status find_by_name(search *s, char *why)
{
    const kof_status status = each_directory(search_directory, s, why);
    if (status != KOF_NOT_FOUND)
        return status;
    const char *wanted = s->hint.wanted, *suffix = strrchr(wanted, '.');
    if (suffix && strcmp(suffix, ".so") == 0)
        return FAIL(status, why, "no functional is named '%s'; for a file, write ./%s", wanted,
                    wanted);
    if (suffix && strcasecmp(suffix, ".kof") == 0 && access(wanted, F_OK) != 0)
        return FAIL(status, why,
                    "cannot read %s: there is no such file, and no functional of that name",
                    wanted);
    return FAIL(status, why, "no functional is named '%s'; %s%s%s%s", wanted,
                s->hint.nearest[0] ? "the nearest is "
                                   : "none is installed beside libkof or in KOF_PLUGIN_PATH",
                s->hint.nearest, s->broken[0] ? "; a broken plugin was passed over: " : "",
                s->broken);
}

/* The wanted name is FILE or FILE:NAME. */
static kof_status find_by_path(search *s, char *why)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s", s->hint.wanted) >= PATH_MAX)
        return REFUSE(why, "a plugin's path is longer than %d bytes", PATH_MAX - 1);
    char *colon = access(path, F_OK) == 0 ? NULL : strrchr(strrchr(path, '/'), ':');
    if (colon)
        *colon = '\0';
    plugin_library library;
    TRY(library_open(&library, path, why));
    if (colon) {
        s->hint.wanted += colon + 1 - path;
        consider(s, &library, path, why);
        return s->library.handle
                   ? KOF_OK
                   : FAIL(KOF_NOT_FOUND, why, "%s has no functional named '%s'; the nearest is %s",
                          path, s->hint.wanted, s->hint.nearest);
    }
    s->library = library;
    if (library.count > 1)
        return REFUSE(why, "%s holds %zu functionals; name one, as in %s:%s", path, library.count,
                      path, library.descriptors[0]->name);
    return KOF_OK;
}

kof_status kof_functional_load(kof_functional **functional, const char *name, char *why)
{
    KEEP_FLOATS();
    REQUIRE(functional, why);
    REQUIRE(name, why);
    search s = {.hint.wanted = name};
    kof_status status = strchr(name, '/') ? find_by_path(&s, why) : find_by_name(&s, why);
    if (status == KOF_OK)
        status = kof_functional_create(functional, s.library.descriptors[s.index], why);
    if (status == KOF_OK)
        (*functional)->library = s.library.handle;
    else
        library_close(&s.library);
    return status;
}

typedef struct {
    kof_visit_fn *visit;
    void *context;
    bool is_on_path;
} listing;

/* Says why a load by name would not give this library's functional; false if it would. */
static bool is_hidden(const plugin_library *library, const char *name, char *problem)
{
    search s = {.hint.wanted = name};
    bool hidden = find_by_name(&s, problem) != KOF_OK;
    if (!hidden && s.library.handle != library->handle) {
        explain(problem, "the duplicate name %s is hidden by %s", name, s.path);
        hidden = true;
    }
    library_close(&s.library);
    return hidden;
}

static kof_status list_file(void *context, const char *path, char *why)
{
    const listing *list = context;
    char problem[KOF_MESSAGE_SIZE];
    plugin_library library;
    (void)why;
    if (library_open(&library, path, problem) != KOF_OK)
        list->visit(list->context, path, NULL, problem);
    for (size_t i = 0; library.handle && i < library.count; i++) {
        kof_functional checked;
        functional_init(&checked, library.descriptors[i], NULL);
        const bool hidden =
            list->is_on_path && is_hidden(&library, checked.descriptor.name, problem);
        list->visit(list->context, path, &checked.descriptor, hidden ? problem : NULL);
    }
    library_close(&library);
    return KOF_NOT_FOUND;
}

static kof_status list_directory(void *context, const char *directory, char *why)
{
    return each_file(directory, list_file, context, why);
}

kof_status kof_plugins_list(const char *path, kof_visit_fn *visit, void *context, char *why)
{
    KEEP_FLOATS();
    REQUIRE(visit, why);
    listing list = {visit, context, !path};
    char file[PATH_MAX];
    /* Without a slash, dlopen would look on the system's library path. */
    if (path &&
        snprintf(file, sizeof file, "%s%s", strchr(path, '/') ? "" : "./", path) >= PATH_MAX)
        return REFUSE(why, "a plugin's path is longer than %d bytes", PATH_MAX - 1);
    const kof_status status =
        path ? list_file(&list, file, why) : each_directory(list_directory, &list, why);
    return status == KOF_NOT_FOUND ? KOF_OK : status;
}
