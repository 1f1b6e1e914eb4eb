// Plays the sends that SCRIPT lists, and notes in memory the cycle in which each call ended.
// A PE returns the number of wrong words that it received.
#include <corewright.h>

enum { MAX_WORDS = 12, FLUSHES = 1, POLLS = 2, REUSES = 4 };
static const struct {
  unsigned char source, target, words, delay, habits;
} sends[] = {SCRIPT};
enum { COUNT = sizeof sends / sizeof *sends };

volatile int out[COUNT][MAX_WORDS], in[COUNT][MAX_WORDS + 1];
volatile unsigned sent_at[COUNT], seen_at[COUNT], polls[COUNT];

int main(void) {
  int me = cw_pe_id(), errors = 0, own[COUNT], owned = 0;
  for (int k = 0; k < COUNT; k++) {
    if (sends[k].source != me) continue;
    own[owned++] = k;
    for (int i = 0; i < sends[k].words; i++) out[k][i] = 0x9e3779b9u * (k + 1) + i;
  }
  while ((unsigned)cw_cycles() < 30 * COUNT) {}
  for (int j = 0; j < owned; j++) {
    int k = own[j];
    for (volatile int i = sends[k].delay; i > 0; i--) {}
    cw_send(sends[k].target, (int *)out[k], (int *)in[k], sends[k].words, k);
    if (sends[k].habits & FLUSHES) cw_send_flush();
    if (sends[k].habits == (FLUSHES | REUSES)) out[k][0] = 0;
    sent_at[k] = cw_cycles();
  }
  for (int k = 0; k < COUNT; k++) {
    int words = sends[k].words;
    if (sends[k].target != me) continue;
    // Polling shows the very cycle in which a word is stored.
    if (sends[k].habits & POLLS && words > 0)
      while (!in[k][words / 2] && polls[k] < 100) polls[k]++;
    cw_wait(k);
    seen_at[k] = cw_cycles();
    for (int i = 0; i < words; i++) errors += in[k][i] != 0x9e3779b9u * (k + 1) + i;
  }
  return errors;
}
