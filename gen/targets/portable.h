#include "cpu.h"
#include "scalar.h"
