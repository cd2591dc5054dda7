/* One plugin file, opened and checked. */
#ifndef KOF_CORE_LIBRARY_H
#define KOF_CORE_LIBRARY_H

#include "functional.h"

typedef struct plugin_library {
    void *handle;
    size_t count;
    const kof_descriptor *const *descriptors; /* all sound, with different names */
} plugin_library;

/* Fails with KOF_BAD_PLUGIN, and a message that starts with the path. */
kof_status library_open(plugin_library *library, const char *path, char *why);

void library_close(plugin_library *library);

#endif
