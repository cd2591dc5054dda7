#include <kof/inspiral.h>
