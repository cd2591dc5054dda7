#include "program.h"

int main(int argc, char **argv)
{
    static const command *const commands[] = {
        &orbit_command,         &trajectory_command,  &derive_command,
        &spectrum_command,      &compare_command,     &average_command,
        &fit_command,           &sweep_command,       &points_command,
        &modes_command,         &fluxes_command,      &rates_command,
        &inspiral_command,      &waveform_command,    &plugins_list_command,
        &plugins_check_command, &plugins_new_command, NULL};
    return program_main(&(const program){"kof", commands, NULL}, argc, argv);
}
