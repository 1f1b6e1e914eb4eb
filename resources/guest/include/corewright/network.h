// Part of <corewright.h>.
