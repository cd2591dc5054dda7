/* What the library's own clients know of an inspiral, beyond the public calls. */
#ifndef KOF_CORE_INSPIRAL_H
#define KOF_CORE_INSPIRAL_H

#include <kof/inspiral.h>

/* Writes the part of kof_progress.warning that is about the forces, or an empty text. The rest is
 * about the times that were asked for. */
void inspiral_warn_of_forces(const kof_inspiral *inspiral, char text[KOF_MESSAGE_SIZE]);

#endif
