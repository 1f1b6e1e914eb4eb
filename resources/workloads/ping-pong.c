// Ping-pong: for PEs, a message goes back and forth between PE 0 and a partner.
// Arguments: [WORDS [ROUNDS [PARTNER]]]. By default the partner is the last PE.
#include "pe-common.h"

enum { READY, BALL, MAX_WORDS = 65536 };
static unsigned served[MAX_WORDS], ball[MAX_WORDS];

int main(int argc, char **argv) {
  int words = argc > 1 ? atoi(argv[1]) : 16, rounds = argc > 2 ? atoi(argv[2]) : 16;
  int partner = argc > 3 ? atoi(argv[3]) : cw_pe_count() - 1;
  pe_require(words >= 1 && words <= MAX_WORDS && rounds >= 1 && partner > 0 &&
                 partner < cw_pe_count(),
             "WORDS is 1 to 65536, ROUNDS at least 1, and PARTNER a PE other than 0");
  if (cw_pe_id() == partner) {
    cw_send(0, 0, 0, 0, READY);
    for (int round = 0; round < rounds; round++) {
      cw_wait(BALL);
      ball[0]++;
      cw_send(0, ball, ball, words, BALL);
    }
  }
  if (cw_pe_id() != 0) return 0;

  pe_fill(served, words, 0, partner);
  cw_wait(READY);
  uint64_t start = cw_cycles();
  cw_roi_begin();
  for (int round = 0; round < rounds; round++) {
    cw_send(partner, round == 0 ? served : ball, ball, words, BALL);
    cw_wait(BALL);
  }
  cw_roi_end();
  unsigned each = (cw_cycles() - start) / rounds;
  printf("%d words to PE %d and back: %u cycles a round\n", words, partner, each);
  ball[0] -= rounds;
  return pe_verdict(pe_errors(ball, words, 0, partner) == 0);
}
