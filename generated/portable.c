// Written by `python -m gen`. Change gen/ instead of this file.

#include "cpu.h"
#include "scalar.h"

#include "records.h"
#include "method.h"
#include "loops.h"
