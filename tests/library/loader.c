/* Faulty plugin files, and the search path. */
#include <unistd.h>

#include "plugin_files.h"
#include "suites.h"

/* Both loading and listing name the file and the cause. */
static void note_problem(void *context, const char *path, const kof_descriptor *descriptor,
                         const char *problem)
{
    (void)path, (void)descriptor;
    if (problem)
        snprintf(context, KOF_MESSAGE_SIZE, "%s", problem);
}

static void assert_broken(const char *path, const char *cause)
{
    kof_functional *f = NULL;
    char listed[KOF_MESSAGE_SIZE] = "";
    OK(kof_plugins_list(path, note_problem, listed, why));
    EXPECT(KOF_BAD_PLUGIN, kof_functional_load(&f, path, why), cause);
    ENSURE(!f && strstr(why, path) && strcmp(why, listed) == 0,
           "loading says \"%s\", listing \"%s\"", why, listed);
}

START_TEST(what_is_no_shared_object_is_named)
{
    const char *directory = new_directory();
    char text[] = "This is a note that somebody saved under the wrong name, and it is not short.\n";
    assert_broken(write_file(directory, "text.so", (file_image){text, sizeof text}),
                  "not a shared object");
    assert_broken(write_file(directory, "empty.so", (file_image){text, 0}), "not a shared object");
    assert_broken(directory, "not a shared object");
    assert_broken("./absent.so", "No such file");
}
END_TEST

START_TEST(a_file_cut_at_any_length_loads_or_is_named)
{
    const char *directory = new_directory();
    const file_image whole = sound_plugin();
    assert_broken(write_file(directory, "cut.so", (file_image){whole.bytes, 5000}), "truncated");
    for (size_t size = 16; size < whole.size; size += size / 8) {
        kof_functional *f = NULL;
        const char *path = write_file(directory, "cut.so", (file_image){whole.bytes, size});
        if (kof_functional_load(&f, path, why) == KOF_OK)
            CLOSE(
                derive_at(f, orbit_of((elements){0, 10, 0, 0.6}), OPTIONS(.order = 0), 0).values[0],
                8, 1e-15);
        else
            assert_broken(path, "shared object");
        kof_functional_destroy(f);
    }
}
END_TEST

/* The sound plugin, with the first letter of a name in its dynamic section changed to Q. */
static const char *misspelt(const char *name)
{
    const file_image image = sound_plugin();
    char *found = memmem(image.bytes, image.size, name, strlen(name) + 1);
    HOLDS(found);
    *found = 'Q';
    return write_file(new_directory(), "misspelt.so", image);
}

START_TEST(a_missing_entry_library_or_symbol_is_named)
{
    assert_broken(misspelt("kof_plugin_entry"), "no entry symbol");
    assert_broken(misspelt("libc.so.6"), "Qibc.so.6");
    assert_broken(misspelt("free"), "Qree");
}
END_TEST

#define BROKEN_BY(change, cause)                                                                   \
    (d = probe(copy_radius), parameters[0] = parameters[1] = parameter, *offer = sound, (change),  \
     assert_broken(path, cause))

START_TEST(a_faulty_descriptor_is_named)
{
    const kof_parameter parameter = {sizeof parameter, "width", "", 1, 0, 2, 0};
    const char *const twice[] = {"f", "f"}, *const unnamed[] = {NULL};
    kof_parameter parameters[2];
    kof_descriptor d = {0};
    const kof_descriptor *const both[] = {&d, &d}, *const none[] = {NULL};
    kof_plugin *offer = offer_of(&d);
    const kof_plugin sound = *offer;
    const char *path = write_plugin(new_directory(), "faulty.so", offer);
    BROKEN_BY(offer->size = 8, "size is 8");
    BROKEN_BY(offer->count = 0, "count of 0");
    BROKEN_BY(offer->count = UINT64_MAX, "count of 18446744073709551615");
    BROKEN_BY(offer->descriptors = NULL, "`descriptors`");
    BROKEN_BY(offer->descriptors = none, "NULL");
    BROKEN_BY((offer->descriptors = both, offer->count = 2), "duplicate name probe");
    BROKEN_BY(d.size = 0, "size is 0");
    BROKEN_BY(d.size = UINT64_MAX, "size is");
    BROKEN_BY(d.name = NULL, "name");
    BROKEN_BY(d.name = "two words", "name");
    BROKEN_BY(d.value = NULL, "probe has a NULL `value`");
    BROKEN_BY(d.components = 0, "probe has 0 components");
    BROKEN_BY(d.components = UINT32_MAX, "4294967295 components");
    BROKEN_BY(d.labels = NULL, "`labels`");
    BROKEN_BY(d.labels = unnamed, "no label");
    BROKEN_BY((d.labels = twice, d.components = 2), "duplicate label");
    BROKEN_BY(d.fields = UINT32_MAX, "`fields`");
    BROKEN_BY(d.depends = 8, "`depends`");
    BROKEN_BY(d.derivatives_used = UINT32_MAX, "`derivatives_used`");
    BROKEN_BY(d.max_m = UINT32_MAX, "`max_m`");
    BROKEN_BY(d.parameter_count = UINT64_MAX, "parameters");
    BROKEN_BY(d.parameter_count = 1, "`parameters` is NULL");
    BROKEN_BY((d.parameters = parameters, d.parameter_count = 2), "duplicate parameter width");
    BROKEN_BY((d.parameters = parameters, d.parameter_count = 1, parameters[0].size = 0), "size");
    BROKEN_BY((d.parameters = parameters, d.parameter_count = 1, parameters[0].name = NULL),
              "name");
    BROKEN_BY((d.parameters = parameters, d.parameter_count = 1, parameters[0].default_value = 3),
              "default of 3");
    assert_broken(write_plugin(new_directory(), "declines.so", NULL), "returned NULL");
}
END_TEST

typedef struct {
    int sound, broken, hidden;
} census;

static void count_in(void *context, const char *path, const kof_descriptor *descriptor,
                     const char *problem)
{
    census *found = context;
    (void)path;
    ++*(!descriptor ? &found->broken : problem ? &found->hidden : &found->sound);
}

static census take_census(void)
{
    census found = {0};
    OK(kof_plugins_list(NULL, count_in, &found, why));
    return found;
}

START_TEST(a_broken_file_does_not_hide_the_others)
{
    const census before = take_census();
    const char *directory = new_directory();
    const kof_descriptor descriptor = probe(copy_radius);
    kof_functional *f;
    write_file(directory, "a_broken.so", (file_image){sound_plugin().bytes, 3000});
    write_plugin(directory, "z_sound.so", offer_of(&descriptor));
    search_first(directory);
    HOLDS(descriptor_of(loaded("probe")).value == copy_radius);
    HOLDS(descriptor_of(loaded("mass_quadrupole")).components == 6);
    EXPECT(KOF_NOT_FOUND, kof_functional_load(&f, "absent", why), "a_broken.so");
    EXPECT(KOF_BAD_PLUGIN, kof_functional_load(&f, "a_broken", why), "truncated");
    HOLDS(before.sound == 12 && take_census().sound == 13 && take_census().broken == 1);
}
END_TEST

START_TEST(the_earlier_directory_wins_and_the_loser_is_listed_as_hidden)
{
    const char *directory = new_directory();
    kof_descriptor descriptor = probe(copy_radius);
    descriptor.name = "flux";
    write_plugin(directory, "mine.so", offer_of(&descriptor));
    search_first(directory);
    HOLDS(descriptor_of(loaded("flux")).value == copy_radius);
    HOLDS(take_census().hidden == 1);
}
END_TEST

START_TEST(one_name_in_two_files_of_a_directory_is_refused_naming_both)
{
    const char *directory = new_directory();
    const kof_descriptor descriptor = probe(copy_radius);
    kof_functional *f;
    write_plugin(directory, "first.so", offer_of(&descriptor));
    write_plugin(directory, "second.so", offer_of(&descriptor));
    search_first(directory);
    EXPECT(KOF_BAD_PLUGIN, kof_functional_load(&f, "probe", why), "duplicate");
    HOLDS(strstr(why, "first.so") && strstr(why, "second.so"));
}
END_TEST

START_TEST(the_current_directory_is_searched_only_when_named)
{
    const char *directory = new_directory();
    const kof_descriptor descriptor = probe(copy_radius);
    kof_functional *f;
    write_plugin(directory, "probe.so", offer_of(&descriptor));
    HOLDS(chdir(directory) == 0);
    search_first(":");
    EXPECT(KOF_NOT_FOUND, kof_functional_load(&f, "probe", why), "probe");
    EXPECT(KOF_NOT_FOUND, kof_functional_load(&f, "probe.so", why), "./probe.so");
    HOLDS(descriptor_of(loaded("./probe.so")).value == copy_radius);
}
END_TEST

START_TEST(a_path_picks_one_of_several_functionals_by_name)
{
    kof_descriptor first = probe(copy_radius), second = first;
    second.name = "second";
    kof_plugin *offer = offer_of(&first);
    offer->descriptors = (const kof_descriptor *[]){&first, &second};
    offer->count = 2;
    const char *path = write_plugin(new_directory(), "two.so", offer);
    char name[1024];
    kof_functional *f;
    REFUSED(kof_functional_load(&f, path, why), "name one");
    snprintf(name, sizeof name, "%s:second", path);
    HOLDS(strcmp(descriptor_of(loaded(name)).name, "second") == 0);
    snprintf(name, sizeof name, "%s:secnd", path);
    EXPECT(KOF_NOT_FOUND, kof_functional_load(&f, name, why), "nearest is second");
}
END_TEST

void loader_tests(TCase *tests)
{
    tcase_add_test(tests, what_is_no_shared_object_is_named);
    tcase_add_test(tests, a_file_cut_at_any_length_loads_or_is_named);
    tcase_add_test(tests, a_missing_entry_library_or_symbol_is_named);
    tcase_add_test(tests, a_faulty_descriptor_is_named);
    tcase_add_test(tests, a_broken_file_does_not_hide_the_others);
    tcase_add_test(tests, the_earlier_directory_wins_and_the_loser_is_listed_as_hidden);
    tcase_add_test(tests, one_name_in_two_files_of_a_directory_is_refused_naming_both);
    tcase_add_test(tests, the_current_directory_is_searched_only_when_named);
    tcase_add_test(tests, a_path_picks_one_of_several_functionals_by_name);
}
