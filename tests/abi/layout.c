/* Where each field of version 1 lies, with 64-bit pointers. A struct grows only at its end. */
#include <kof/kof.h>

#define AT(type, field, offset)                                                                    \
    _Static_assert(offsetof(type, field) == (offset), #type "." #field " has moved")

AT(kof_constants, size, 0);
AT(kof_constants, a, 8);
AT(kof_constants, p, 16);
AT(kof_constants, e, 24);
AT(kof_constants, x, 32);
AT(kof_constants, E, 40);
AT(kof_constants, Lz, 48);
AT(kof_constants, Q, 56);

AT(kof_batch, size, 0);
AT(kof_batch, count, 8);
AT(kof_batch, stride, 16);
AT(kof_batch, order, 24);
AT(kof_batch, terms, 28);
AT(kof_batch, components, 32);
AT(kof_batch, clock, 36);
AT(kof_batch, simd, 40);
AT(kof_batch, field_count, 44);
AT(kof_batch, field, 48);
AT(kof_batch, parameters, 56);
AT(kof_batch, orbit, 64);
AT(kof_batch, out, 72);
AT(kof_batch, work, 80);
AT(kof_batch, work_count, 88);
AT(kof_batch, parameter_count, 96);
AT(kof_batch, repeats, 104);
AT(kof_batch, memo, 112);
AT(kof_batch, memo_size, 120);
AT(kof_batch, callback, 128);
AT(kof_batch, draw, 136);

AT(kof_parameter, size, 0);
AT(kof_parameter, name, 8);
AT(kof_parameter, help, 16);
AT(kof_parameter, default_value, 24);
AT(kof_parameter, minimum, 32);
AT(kof_parameter, maximum, 40);
AT(kof_parameter, flags, 48);

AT(kof_descriptor, size, 0);
AT(kof_descriptor, name, 8);
AT(kof_descriptor, summary, 16);
AT(kof_descriptor, labels, 24);
AT(kof_descriptor, components, 32);
AT(kof_descriptor, depends, 36);
AT(kof_descriptor, fields, 40);
AT(kof_descriptor, derivatives_used, 44);
AT(kof_descriptor, value, 48);
AT(kof_descriptor, derivatives, 56);
AT(kof_descriptor, flags, 64);
AT(kof_descriptor, max_m, 68);
AT(kof_descriptor, parameter_count, 72);
AT(kof_descriptor, parameters, 80);
AT(kof_descriptor, create, 88);
AT(kof_descriptor, destroy, 96);
AT(kof_descriptor, context, 104);

AT(kof_plugin, size, 0);
AT(kof_plugin, abi_major, 8);
AT(kof_plugin, abi_minor, 12);
AT(kof_plugin, count, 16);
AT(kof_plugin, descriptors, 24);

AT(kof_frequencies, size, 0);
AT(kof_frequencies, upsilon_r, 8);
AT(kof_frequencies, upsilon_theta, 16);
AT(kof_frequencies, upsilon_phi, 24);
AT(kof_frequencies, gamma, 32);
AT(kof_frequencies, omega_r, 40);
AT(kof_frequencies, omega_theta, 48);
AT(kof_frequencies, omega_phi, 56);

AT(kof_options, size, 0);
AT(kof_options, order, 8);
AT(kof_options, method, 12);
AT(kof_options, wrt, 16);
AT(kof_options, threads, 20);
AT(kof_options, harmonics, 24);
AT(kof_options, points, 28);
AT(kof_options, fit_from, 32);
AT(kof_options, joint, 36);
AT(kof_options, window, 40);

AT(kof_samples, size, 0);
AT(kof_samples, count, 8);
AT(kof_samples, components, 16);
AT(kof_samples, clock, 24);
AT(kof_samples, depends, 28);
AT(kof_samples, times, 32);
AT(kof_samples, values, 40);
AT(kof_samples, rates, 48);
AT(kof_samples, noise, 56);
