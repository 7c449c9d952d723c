#include "cpu.h"
#include "scalar.h"

#include "records.h"
#include "method.h"
#include "loops.h"
