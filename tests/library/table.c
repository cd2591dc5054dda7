#include "table.h"

struct reference_table table;

static const char *next_word(void)
{
    const char *word = strtok(NULL, " \n");
    return word ? word : "nan";
}

static void read_numbers(int count, double *out)
{
    for (int i = 0; i < count; i++)
        out[i] = strtod(next_word(), NULL);
}

static void read_orbit(table_orbit *o)
{
    double *const fields[] = {
        &o->shape.a, &o->shape.p,   &o->shape.e,       &o->shape.x,     &o->E,     &o->Lz,
        &o->Q,       &o->upsilon_r, &o->upsilon_theta, &o->upsilon_phi, &o->gamma, &o->lambda,
        &o->t,       &o->psi,       &o->chi,           &o->phi};
    snprintf(o->name, sizeof o->name, "%s", next_word());
    for (int i = 0; i < COUNT(fields); i++)
        read_numbers(1, fields[i]);
}

static void read_row(table_row *row)
{
    row->orbit = &table.orbits[table.orbit_count - 1];
    snprintf(row->functional, sizeof row->functional, "%s", next_word());
    snprintf(row->label, sizeof row->label, "%s", next_word());
    const char *clock = next_word();
    row->wrt = strcmp(clock, "t") == 0 ? KOF_T : strcmp(clock, "tau") == 0 ? KOF_TAU : KOF_LAMBDA;
    read_numbers(COUNT(row->values), row->values);
}

bool table_read(const char *path)
{
    char line[1024];
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    while (table.orbit_count < TABLE_ROOM && table.row_count < TABLE_ROOM &&
           fgets(line, sizeof line, file)) {
        const char *kind = strtok(line, " ");
        if (strcmp(kind, "start") == 0)
            read_numbers(COUNT(table.start), table.start);
        else if (strcmp(kind, "orbit") == 0)
            read_orbit(&table.orbits[table.orbit_count++]);
        else if (strcmp(kind, "derivatives") == 0)
            read_row(&table.rows[table.row_count++]);
    }
    const bool is_whole = feof(file) && table.row_count > 0;
    fclose(file);
    return is_whole;
}

kof_orbit *table_start(const table_orbit *orbit)
{
    kof_orbit *out = orbit_of(orbit->shape);
    OK(kof_orbit_set_start(out, table.start[0], table.start[1], table.start[2], why));
    return out;
}
