#include "portable.h"

#include "loops.h"
