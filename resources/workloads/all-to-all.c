// All-to-all: for PEs, each sends a different block to every other.
// Arguments: [WORDS], the size of a block.
#include "pe-common.h"

// There are fewer ids than there may be PEs, so they are used again after a barrier.
enum { BATCH = 128 };

int main(int argc, char **argv) {
  int words = argc > 1 ? atoi(argv[1]) : 16, me = cw_pe_id(), count = cw_pe_count();
  pe_require(words >= 1 && words <= 65536, "WORDS is 1 to 65536");
  unsigned *out = malloc(count * words * sizeof *out), *in = malloc(count * words * sizeof *in);
  for (int to = 0; to < count; to++) pe_fill(out + to * words, words, me, to);

  pe_begin();
  for (int first = 1; first < count; first += BATCH) {
    int sends = count - first < BATCH ? count - first : BATCH;
    if (first > 1) pe_barrier();
    for (int id = 0; id < sends; id++) {
      int to = (me + first + id) % count;
      cw_send(to, out + to * words, in + me * words, words, id);
    }
    for (int id = 0; id < sends; id++) cw_wait(id);
  }
  pe_end();

  unsigned errors = 0;
  for (int from = 0; from < count; from++)
    if (from != me) errors += pe_errors(in + from * words, words, from, me);
  if (me == 0) printf("%d blocks of %d words among %d PEs\n", count * (count - 1), words, count);
  return pe_total_verdict(errors);
}
