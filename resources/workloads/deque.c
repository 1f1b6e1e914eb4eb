// Deque: short sections push and pop at both ends of one queue, with local work between them.
// Arguments: [-n OPERATIONS] [-m lock|transactions|checkpoints] [-t THREADS]
#include "sections.h"

enum { SLOTS = 1024, INITIAL = 256, STEPS_OUTSIDE = 500 };

static unsigned slots[SLOTS] OWN_LINE;
// The items lie from `left` up to `right`. Both wrap around.
static struct OWN_LINE { unsigned value; } left, right;
// What each thread has pushed, less what it has popped.
static struct OWN_LINE { unsigned sum; } balances[MOST_THREADS];

// A slot holds 0 when it is empty, so one end never has to read the other's index.
static unsigned push(int at_left, unsigned item) {
  unsigned *slot = &slots[(at_left ? left.value - 1 : right.value) % SLOTS];
  if (*slot) return 0;
  if (at_left) left.value--;
  else right.value++;
  return *slot = item;
}

static unsigned pop(int at_left) {
  unsigned *slot = &slots[(at_left ? left.value : right.value - 1) % SLOTS], item = *slot;
  if (!item) return 0;
  if (at_left) left.value++;
  else right.value--;
  *slot = 0;
  return item;
}

static void work(int id) {
  unsigned sum = 0;
  for (int item = first_item(id), end = first_item(id + 1); item < end; item++) {
    unsigned value = compute(item, STEPS_OUTSIDE) | 1, choice = scramble(item, 0);
    section_begin();
    sum += choice & 2 ? push(choice & 1, value) : -pop(choice & 1);
    section_end();
  }
  balances[id].sum = sum;
}

int main(int argc, char **argv) {
  read_options(argc, argv, 480, 1 << 24);
  unsigned sum = 0;
  for (int i = 1; i <= INITIAL; i++) sum += push(0, i);
  measure(work);
  for (int id = 0; id < run.threads; id++) sum += balances[id].sum;
  for (unsigned item; (item = pop(1));) sum -= item;
  return verdict(sum == 0 && left.value == right.value);
}
