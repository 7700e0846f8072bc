/* Sources may include this part of the interface alone. */
#include "fmi2Functions.h"
