// Traffic patterns: for PEs, streams of messages with no computation between them.
// Arguments: [WORDS [PATTERN [ROUNDS]]]. The pattern is one-way, exchange, ring, crossing or gather.
#include "pe-common.h"

enum { ONE_WAY, EXCHANGE, RING, CROSSING, GATHER, PATTERNS, NOBODY = -1, MAX_WORDS = 65536 };
static const char *const names[] = {"one-way", "exchange", "ring", "crossing", "gather"};

static int target_of(int pe, int pattern, int count) {
  switch (pattern) {
  case ONE_WAY: // Even PEs send to their odd neighbours.
    return pe % 2 == 0 ? pe + 1 : NOBODY;
  case EXCHANGE: // The same pairs send both ways.
    return pe ^ 1;
  case RING:
    return (pe + 1) % count;
  case CROSSING: // No PE both sends and receives, but the two halves send to each other.
    return pe % 2 == 0 ? (pe + count / 2) % count | 1 : NOBODY;
  default:
    return pe == 0 ? NOBODY : 0;
  }
}

int main(int argc, char **argv) {
  int words = argc > 1 ? atoi(argv[1]) : 16, rounds = argc > 3 ? atoi(argv[3]) : 16;
  int me = cw_pe_id(), count = cw_pe_count(), pattern = 0;
  while (pattern < PATTERNS && strcmp(names[pattern], argc > 2 ? argv[2] : "exchange")) pattern++;
  pe_require(words >= 1 && words <= MAX_WORDS && rounds >= 1 && pattern < PATTERNS,
             "WORDS is 1 to 65536, PATTERN one-way, exchange, ring, crossing or gather, and ROUNDS "
             "at least 1");
  pe_require(count % 2 == 0, "The patterns need an even number of PEs");
  unsigned *out = malloc(words * sizeof *out), *in = malloc(count * words * sizeof *in);
  int target = target_of(me, pattern, count);
  pe_fill(out, words, me, target);

  pe_begin();
  // The barrier ends the region: when it is over, every stream has left its sender.
  for (int round = 0; round < rounds && target != NOBODY; round++)
    cw_send(target, out, in + me * words, words, 0);
  cw_send_flush();
  pe_end();

  unsigned errors = 0;
  for (int from = 0; from < count; from++)
    if (target_of(from, pattern, count) == me) errors += pe_errors(in + from * words, words, from, me);
  if (me == 0) printf("%s, %d times %d words, on %d PEs\n", names[pattern], rounds, words, count);
  return pe_total_verdict(errors);
}
