/* Plugin files that a test makes in a temporary directory. Each function returns the path. */
#ifndef KOF_TESTS_PLUGIN_FILES_H
#define KOF_TESTS_PLUGIN_FILES_H

#include "support.h"

typedef struct {
    char *bytes;
    size_t size;
} file_image;

/* The shared object of r_cos_theta. */
file_image sound_plugin(void);

const char *new_directory(void);
const char *write_file(const char *directory, const char *name, file_image image);
/* A plugin whose entry function returns `offer`. */
const char *write_plugin(const char *directory, const char *name, const kof_plugin *offer);
/* An offer of one descriptor. */
kof_plugin *offer_of(const kof_descriptor *descriptor);

/* Puts the directory at the front of KOF_PLUGIN_PATH. */
void search_first(const char *directory);

#endif
