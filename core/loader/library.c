#include "library.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "versioning.h"

#ifdef __ELF__
#include <link.h>

/* dlopen maps segments without asking whether the file is long enough to hold them, so a copy
 * that was cut short would kill the host with SIGBUS. */
static kof_status check_segments(int file, uint64_t size, char *why)
{
    ElfW(Ehdr) header;
    if (pread(file, &header, sizeof header, 0) != sizeof header ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
        return BROKEN(why, "not a shared object");
    if (header.e_phentsize != sizeof(ElfW(Phdr)))
        return BROKEN(why, "not a shared object for this machine");
    for (size_t i = 0; i < header.e_phnum; i++) {
        ElfW(Phdr) segment;
        const off_t offset = (off_t)(header.e_phoff + i * sizeof segment);
        if (pread(file, &segment, sizeof segment, offset) != sizeof segment ||
            segment.p_offset > size || segment.p_filesz > size - segment.p_offset)
            return BROKEN(why, "the shared object is truncated");
    }
    return KOF_OK;
}

#else

/* The loader of Mach-O files makes this check itself. */
static kof_status check_segments(int file, uint64_t size, char *why)
{
    (void)file;
    return size ? KOF_OK : BROKEN(why, "not a shared object");
}

#endif

static kof_status check_file(const char *path, char *why)
{
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return BROKEN(why, "cannot be opened: %s", strerror(errno));
    struct stat facts;
    const kof_status status = fstat(file, &facts) == 0 && S_ISREG(facts.st_mode)
                                  ? check_segments(file, (uint64_t)facts.st_size, why)
                                  : BROKEN(why, "not a shared object, nor any regular file");
    close(file);
    return status;
}

static kof_status read_descriptors(plugin_library *library, char *why)
{
    const kof_plugin *(*entry)(uint32_t, uint32_t);
    void *symbol = dlsym(library->handle, "kof_plugin_entry");
    if (!symbol)
        return BROKEN(why, "has no entry symbol kof_plugin_entry, so it is not a kof plugin");
    memcpy(&entry, &symbol, sizeof entry);
    const kof_plugin *plugin = entry(KOF_ABI_MAJOR, KOF_ABI_MINOR);
    if (!plugin)
        return BROKEN(why, "kof_plugin_entry returned NULL for ABI version %d.%d", KOF_ABI_MAJOR,
                      KOF_ABI_MINOR);
    if (plugin->abi_major != KOF_ABI_MAJOR)
        return BROKEN(why, "was built for ABI version %" PRIu32 ", but this library has version %d",
                      plugin->abi_major, KOF_ABI_MAJOR);
    if (!struct_size_is_sound(plugin, offsetof(kof_plugin, descriptors) + sizeof(void *)))
        return BROKEN(why, "kof_plugin.size is %" PRIu64 "; set it to sizeof(kof_plugin)",
                      plugin->size);
    if (plugin->count < 1 || plugin->count > MAX_DESCRIPTORS)
        return BROKEN(why, "has a count of %" PRIu64 " functionals; 1 to %d are allowed",
                      plugin->count, MAX_DESCRIPTORS);
    if (!plugin->descriptors)
        return BROKEN(why, "has NULL for its `descriptors`");
    for (size_t i = 0; i < plugin->count; i++) {
        kof_functional trial;
        TRY(functional_init(&trial, plugin->descriptors[i], why));
        for (size_t j = 0; j < i; j++)
            if (strcmp(trial.descriptor.name, plugin->descriptors[j]->name) == 0)
                return BROKEN(why, "has the duplicate name %s", trial.descriptor.name);
    }
    library->count = plugin->count;
    library->descriptors = plugin->descriptors;
    return KOF_OK;
}

static kof_status open_checked(plugin_library *library, const char *path, char *why)
{
    TRY(check_file(path, why));
    /* dlopen knows a loaded file by its name, and a relative name can come to mean another. */
    char absolute[PATH_MAX];
    /* A file that was linked with -ffast-math turns subnormals off as it loads. */
    fenv_t floats;
    fegetenv(&floats);
    library->handle = dlopen(realpath(path, absolute) ? absolute : path, RTLD_NOW | RTLD_LOCAL);
    fesetenv(&floats);
    if (!library->handle)
        return BROKEN(why, "cannot be loaded: %s", dlerror());
    return read_descriptors(library, why);
}

kof_status library_open(plugin_library *library, const char *path, char *why)
{
    char cause[KOF_MESSAGE_SIZE];
    *library = (plugin_library){0};
    if (open_checked(library, path, cause) == KOF_OK)
        return KOF_OK;
    library_close(library);
    return BROKEN(why, "%s: %s", path, cause);
}

void library_close(plugin_library *library)
{
    if (library->handle)
        dlclose(library->handle);
    library->handle = NULL;
}
