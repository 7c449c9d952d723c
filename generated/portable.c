// Written by `squirm generate`. Change its sources instead of this file.
// From gen/targets/portable.c
#include "portable.h"

#include "loops.h"
