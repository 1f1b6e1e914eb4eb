// Message latency: for PEs, one send from PE 0, timed from its instruction to the end of the flag check.
// Arguments: [WORDS [RECEIVER]]. By default the receiver is PE 1.
#include "pe-common.h"

enum { READY, DATA, MAX_WORDS = 65536 };
static unsigned message[MAX_WORDS];

int main(int argc, char **argv) {
  int words = argc > 1 ? atoi(argv[1]) : 16, receiver = argc > 2 ? atoi(argv[2]) : 1;
  pe_require(words >= 0 && words <= MAX_WORDS && receiver > 0 && receiver < cw_pe_count(),
             "WORDS is 0 to 65536, and RECEIVER a PE other than 0");
  // Each marker shares a statement with its instruction, so that nothing can come between them.
  if (cw_pe_id() == 0) {
    pe_fill(message, words, 0, receiver);
    cw_wait(READY);
    __asm__ volatile("mv a0, %0; mv a1, %1; mv a2, %1; mv a3, %2; li a4, %3\n"
                     "slti zero, zero, 1\n"
                     ".insn r 0x2b, 0, 0, zero, zero, zero"
                     :
                     : "r"(receiver), "r"(message), "r"(words), "i"(DATA)
                     : "a0", "a1", "a2", "a3", "a4", "memory");
  } else if (cw_pe_id() == receiver) {
    cw_send(0, 0, 0, 0, READY);
    __asm__ volatile(".insn r 0x2b, 2, 0, zero, %0, zero\n"
                     "slti zero, zero, 2"
                     :
                     : "r"(DATA)
                     : "memory");
    return pe_verdict(pe_errors(message, words, 0, receiver) == 0);
  }
  return 0;
}
