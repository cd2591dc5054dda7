#include "plugin_files.h"

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

static char *joined(const char *first, const char *between, const char *second)
{
    char *text;
    HOLDS(asprintf(&text, "%s%s%s", first, between, second) > 0);
    return keep(text, free);
}

static file_image read_file(const char *path)
{
    struct stat facts;
    FILE *file = fopen(path, "rb");
    ENSURE(file && fstat(fileno(file), &facts) == 0, "%s cannot be read", path);
    const file_image image = {keep(malloc((size_t)facts.st_size), free), (size_t)facts.st_size};
    HOLDS(fread(image.bytes, 1, image.size, file) == image.size);
    fclose(file);
    return image;
}

file_image sound_plugin(void)
{
    return read_file(TOP_BUILD "/plugins/.libs/r_cos_theta.so");
}

static void remove_path(void *path)
{
    remove(path);
}

const char *new_directory(void)
{
    const char *parent = getenv("TMPDIR");
    return keep(mkdtemp(joined(parent ? parent : P_tmpdir, "/", "kof-XXXXXX")), remove_path);
}

const char *write_file(const char *directory, const char *name, file_image image)
{
    char *path = joined(directory, "/", name);
    FILE *file = fopen(path, "wb");
    HOLDS(file && fwrite(image.bytes, 1, image.size, file) == image.size && fclose(file) == 0);
    return keep(path, remove_path);
}

static void unload(void *library)
{
    dlclose(library);
}

const char *write_plugin(const char *directory, const char *name, const kof_plugin *offer)
{
    const char *path =
        write_file(directory, name, read_file(TOP_BUILD "/tests/library/.libs/relay.so"));
    const kof_plugin **relayed = dlsym(keep(dlopen(path, RTLD_NOW), unload), "relayed");
    HOLDS(relayed);
    *relayed = offer;
    return path;
}

kof_plugin *offer_of(const kof_descriptor *descriptor)
{
    struct {
        kof_plugin plugin;
        const kof_descriptor *list[1];
    } *offer = keep(malloc(sizeof *offer), free);
    offer->list[0] = descriptor;
    offer->plugin = (kof_plugin){sizeof(kof_plugin), KOF_ABI_MAJOR, KOF_ABI_MINOR, 1, offer->list};
    return &offer->plugin;
}

void search_first(const char *directory)
{
    const char *rest = getenv("KOF_PLUGIN_PATH");
    HOLDS(setenv("KOF_PLUGIN_PATH", joined(directory, ":", rest ? rest : ""), 1) == 0);
}
