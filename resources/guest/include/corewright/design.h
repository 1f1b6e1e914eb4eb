// Designs: the programs and hardware of accelerators, which the build puts into the executable.
#ifndef COREWRIGHT_DESIGN_H
#define COREWRIGHT_DESIGN_H

typedef struct cw_design cw_design;

// Declares `name` as the design in one of the program's files. Write it at the start of a line.
#define CW_DESIGN(name, file) extern const cw_design name __asm__("design of " file)

#endif
