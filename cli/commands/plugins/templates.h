/* The files that `kof plugins new` writes. A ~ stands for the plugin's name, and a | in the
 * Makefile for the pkg-config directory. */
#ifndef KOF_CLI_TEMPLATES_H
#define KOF_CLI_TEMPLATES_H

extern const char functional_template[], force_template[], makefile_template[];

#endif
