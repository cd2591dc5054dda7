#include "scaled.h"

#include "bounds.h"
#include "versioning.h"

static kof_status check_source(const kof_source *given, char *why)
{
    static const char *const names[] = {"w_r0", "w_theta0", "w_phi0", "theta", "phi"};
    const double angles[] = {given->w_r0, given->w_theta0, given->w_phi0, given->theta, given->phi};
    for (size_t i = 0; i < sizeof angles / sizeof *angles; i++)
        if (!(fabs(angles[i]) <= MAX_ANGLE))
            return REFUSE(why, "%s = %s; an angle must be finite, and within 1e12 cycles", names[i],
                          shown(angles[i]));
    return check_up_to("threads", given->threads, MAX_THREADS, why);
}

kof_status scale_path(const kof_path *path, const kof_source *given, size_t count, const double *t,
                      scaled_path *out, char *why)
{
    kof_source *own = &out->source;
    REQUIRE(given, why);
    TRY(read_struct(own, sizeof *own, given, sizeof own->size, "kof_source", why));
    TRY(path_pace(path, own->q, &out->pace, why));
    TRY(check_source(own, why));
    out->path = path;
    out->first_phase[RADIAL] = own->w_r0;
    out->first_phase[POLAR] = own->w_theta0;
    out->first_phase[NODAL] = own->w_phi0 - (path->recipe.x < 0 ? -1 : 1) * own->w_theta0;
    if (!count)
        return KOF_OK;
    REQUIRE(t, why);
    if (!path->stretch_count)
        return REFUSE(why, "the path covers no time yet; kof_path_extend makes it do so");
    const double direction = path->recipe.direction, reach = path_reach(path) / out->pace;
    for (size_t i = 0; i < count; i++)
        if (!(direction * t[i] >= 0 && direction * t[i] <= reach))
            return REFUSE(why, "t = %s is outside the path, which goes from 0 to %s", shown(t[i]),
                          shown(direction * reach));
    return KOF_OK;
}

double phase_at(const scaled_path *self, const track_step *step, int which, double t)
{
    const int column = TRACK_W_R + which;
    return self->first_phase[which] + step->first[column] / self->pace +
           (t - step->start / self->pace) * track_mean_rate(step, column, t * self->pace);
}

/* Where x changes sign, the node turns by the odd multiple of pi that keeps the body in place. */
static void find_node_jumps(const scaled_path *self, double *jumps)
{
    const track *found = &self->path->track;
    double sense = self->path->recipe.x < 0 ? -1 : 1, sum = 0;
    for (size_t i = 0; i < found->count; i++) {
        const track_step *step = &found->steps[i];
        if (step->sense != sense) {
            const double w_theta = phase_at(self, step, POLAR, step->start / self->pace);
            sum += sense * (2 * floor(w_theta / M_PI) + 1) * M_PI;
        }
        sense = step->sense;
        jumps[i] = sum;
    }
}

kof_status kof_path_trajectory(const kof_path *path, const kof_source *source, size_t count,
                               const double *t, double *out, char *why)
{
    KEEP_FLOATS();
    scaled_path self;
    TRY(scale_path(path, source, count, t, &self, why));
    if (!count)
        return KOF_OK;
    REQUIRE(out, why);
    double *jumps = malloc(path->track.count * sizeof *jumps);
    if (!jumps)
        return OUT_OF_MEMORY(why);
    find_node_jumps(&self, jumps);
    for (size_t i = 0; i < count; i++, out += KOF_PATH_COLUMNS) {
        const double time = fabs(t[i]);
        const size_t place = track_find(&path->track, time * self.pace);
        const track_step *step = &path->track.steps[place];
        track_elements(&path->track, time * self.pace, out + KOF_PATH_P);
        for (int which = 0; which < MOTIONS; which++)
            out[KOF_PATH_W_R + which] = phase_at(&self, step, which, time);
        out[KOF_PATH_W_PHI] += jumps[place] + step->sense * out[KOF_PATH_W_THETA];
    }
    free(jumps);
    return KOF_OK;
}
