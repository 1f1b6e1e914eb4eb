// Plays the sends that standard input lists, as words: their number, then five for each.
// A PE checks every message as soon as its flag is set, and returns the number of wrong words.
#include <corewright.h>
#include <unistd.h>

enum { MAX_SENDS = 4096, MAX_WORDS = 32, GUARD = 0x5a5a5a5a };
static struct {
  int source, target, words, id, delay;
} sends[MAX_SENDS];
static int out[256][MAX_WORDS], in[256][MAX_WORDS + 1];

int main(void) {
  int me = cw_pe_id(), count, errors = 0;
  read(0, &count, sizeof count);
  read(0, sends, count * sizeof *sends);
  int own[count + 1], owned = 0;
  for (int k = 0; k < count; k++) {
    if (sends[k].target == me) in[sends[k].id][sends[k].words] = GUARD;
    if (sends[k].source != me) continue;
    own[owned++] = k;
    for (int i = 0; i < sends[k].words; i++) out[sends[k].id][i] = sends[k].id * 1000 + i + 1;
  }
  for (uint64_t start = 4000 + 200 * count; cw_cycles() < start;) {}
  for (int j = 0; j < owned; j++) {
    int k = own[j], id = sends[k].id;
    for (volatile int i = sends[k].delay; i > 0; i--) {}
    cw_send(sends[k].target, out[id], in[id], sends[k].words, id);
  }
  for (int k = 0; k < count; k++) {
    int id = sends[k].id, words = sends[k].words;
    if (sends[k].target != me) continue;
    cw_wait(id);
    for (int i = words - 1; i >= 0; i--) errors += in[id][i] != id * 1000 + i + 1;
    errors += in[id][words] != GUARD;
  }
  return errors > 255 ? 255 : errors;
}
