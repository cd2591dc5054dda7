/* Structs from older and newer headers, and other ABI versions. */
#include "plugin_files.h"
#include "suites.h"

/* A copy in a block of exactly `size` bytes, so that a sanitizer sees any access beyond it. */
static void *resized(const void *original, size_t size, int filler)
{
    uint64_t *copy = keep(malloc(size), free);
    const uint64_t old_size = *(const uint64_t *)original;
    memset(copy, filler, size);
    memcpy(copy, original, old_size < size ? old_size : size);
    *copy = size;
    return copy;
}

static void assert_gives_the_radius(kof_functional *f)
{
    CLOSE(derive_at(f, orbit_of(paper_orbit), OPTIONS(.order = 1), 0).values[0], 4, 1e-14);
}

START_TEST(a_plugin_with_a_shorter_descriptor_loads)
{
    const kof_descriptor whole = probe(copy_radius);
    const void *shorter = resized(&whole, offsetof(kof_descriptor, derivatives), 0);
    kof_functional *f = loaded(write_plugin(new_directory(), "old.so", offer_of(shorter)));
    HOLDS(descriptor_of(f).size == sizeof whole && descriptor_of(f).flags == 0);
    assert_gives_the_radius(f);
}
END_TEST

START_TEST(a_plugin_with_longer_structs_and_a_later_minor_version_loads)
{
    const struct {
        kof_parameter known;
        double later;
    } parameters[] = {{{sizeof *parameters, "first", "", 1, 0, 2, 0}, -1},
                      {{sizeof *parameters, "second", "", 5, 4, 6, 0}, -1}};
    kof_descriptor whole = probe(copy_radius);
    whole.parameters = &parameters[0].known;
    whole.parameter_count = 2;
    whole.flags |= UINT32_C(1) << 30;
    kof_plugin *offer =
        resized(offer_of(resized(&whole, sizeof whole + 64, 0xff)), sizeof *offer + 64, 0xff);
    offer->abi_minor += 7;
    kof_functional *f = loaded(write_plugin(new_directory(), "new.so", offer));
    HOLDS(descriptor_of(f).parameters[1].default_value == 5);
    OK(kof_functional_set(f, "second", 4.5, why));
    assert_gives_the_radius(f);
}
END_TEST

START_TEST(another_major_version_is_refused_naming_both)
{
    kof_plugin *offer = offer_of(NULL);
    kof_functional *f;
    offer->abi_major = 27;
    EXPECT(KOF_BAD_PLUGIN,
           kof_functional_load(&f, write_plugin(new_directory(), "other.so", offer), why),
           "version 27");
    HOLDS(strstr(why, "version 1"));
}
END_TEST

START_TEST(shorter_and_longer_options_work_unless_they_set_the_unknown)
{
    const kof_options *whole = OPTIONS(.order = 3, .method = KOF_EXACT);
    const void *const others[] = {resized(whole, offsetof(kof_options, wrt), 0),
                                  resized(whole, sizeof *whole + 16, 0)};
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_functional *f = loaded("r_cos_theta");
    for (int i = 0; i < COUNT(others); i++) {
        double got[4];
        OK(kof_derive(plan_of(f, others[i]), orbit, KOF_T, 1, &(double){9}, got, NULL, why));
        HOLDS(same_bits(got, derive_at(f, orbit, whole, 9).values, 4));
    }
    kof_plan *plan;
    REFUSED(kof_plan_create(&plan, 1, &f, resized(whole, sizeof *whole + 16, 1), why),
            "does not know");
    REFUSED(kof_plan_create(&plan, 1, &f, &(kof_options){.order = 3}, why), "sizeof(kof_options)");
}
END_TEST

START_TEST(results_fill_just_the_size_that_the_caller_states)
{
    const kof_orbit *orbit = orbit_of(paper_orbit);
    kof_constants shorter = {.size = offsetof(kof_constants, e), .e = -1};
    OK(kof_orbit_constants(orbit, &shorter, why));
    HOLDS(shorter.size == offsetof(kof_constants, e) && shorter.p == 6 && shorter.e == -1);
    struct {
        kof_frequencies known;
        double later;
    } longer = {.known.size = sizeof longer, .later = -1};
    OK(kof_orbit_frequencies(orbit, &longer.known, why));
    HOLDS(longer.known.omega_phi == frequencies_of(orbit).omega_phi && longer.later == 0);
    REFUSED(kof_orbit_constants(orbit, &(kof_constants){0}, why), "sizeof(kof_constants)");
}
END_TEST

void sizes_tests(TCase *tests)
{
    tcase_add_test(tests, a_plugin_with_a_shorter_descriptor_loads);
    tcase_add_test(tests, a_plugin_with_longer_structs_and_a_later_minor_version_loads);
    tcase_add_test(tests, another_major_version_is_refused_naming_both);
    tcase_add_test(tests, shorter_and_longer_options_work_unless_they_set_the_unknown);
    tcase_add_test(tests, results_fill_just_the_size_that_the_caller_states);
}
