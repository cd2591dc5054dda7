/* A plugin that offers whatever a test has put in `relayed`. */
#include <kof/plugin.h>

const kof_plugin *relayed;

const kof_plugin *kof_plugin_entry(uint32_t abi_major, uint32_t abi_minor)
{
    (void)abi_major, (void)abi_minor;
    return relayed;
}
