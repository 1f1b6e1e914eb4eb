// A random test of coherence that checks itself. Every word of a few lines has one writer, which
// only ever raises it, so a reader knows what it may see. Arguments: SEED HTM_CORES FEATURES,
// where the letters v, s and d ask for synchronizing variables, an SPRCP and a DRHP.
#include <corewright.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

CW_DESIGN(on_sprcp, "successor.lsu");
CW_DESIGN(on_drhp, "successor.drhp");

enum { ROUNDS = 12, STEPS = 40, CELLS = 16, THREADS = 8, ROUND_STEP = 1000 };

// The threads' cells alternate, and share their lines with all that the hardware reads and writes.
static _Alignas(256) struct {
  volatile unsigned cell[CELLS][THREADS];
  volatile uint8_t byte[CELLS][THREADS];
  volatile unsigned added, reserved, locked, transacted[2], synchronized, question[2], answer[2];
  volatile unsigned data[THREADS], flag[THREADS];
} shared;

struct own {
  unsigned id, count, random, round, messages;
  unsigned seen[CELLS][THREADS];
  uint8_t byte[CELLS];
  unsigned added, reserved, locked, transacted, synchronized;
};

static _Alignas(256) struct own threads[THREADS];
static cw_mailbox request, reply;
static pthread_mutex_t mutex;
static const char *features;
static int seed, htm_cores, file;

#define CHECK(condition) ((condition) ? 0 : (printf("line %d failed\n", __LINE__), exit(1), 0))

static unsigned below(struct own *own, unsigned bound) {
  own->random = own->random * 1664525 + 1013904223;
  return (own->random >> 12) % bound;
}

static void read_cell(struct own *own, unsigned row, unsigned writer) {
  unsigned value = shared.cell[row][writer], *seen = &own->seen[row][writer];
  CHECK(writer == own->id ? value == *seen : value >= *seen && value >= own->round * ROUND_STEP);
  *seen = value;
}

static void increment_reserved(volatile unsigned *word) {
  unsigned scratch;
  __asm__ volatile("1: lr.w %0, (%1); addi %0, %0, 1; sc.w %0, %0, (%1); bnez %0, 1b"
                   : "=&r"(scratch) : "r"(word) : "memory");
}

// The reservation is of another line, or has been used up.
static void fail_store_conditional(struct own *own, volatile unsigned *word) {
  unsigned failed;
  __asm__ volatile("lr.w zero, (%0)" ::"r"(&own->id) : "memory");
  for (int again = below(own, 2); again >= 0; again--) {
    __asm__ volatile("sc.w %0, zero, (%1)" : "=r"(failed) : "r"(word) : "memory");
    CHECK(failed);
  }
}

static void transact(struct own *own) {
  cw_tx_begin();
  unsigned first = shared.transacted[0]++;
  read_cell(own, below(own, CELLS), own->id);
  CHECK(shared.transacted[1]++ == first);
  cw_tx_commit();
  own->transacted++;
}

static void step(struct own *own) {
  unsigned row = below(own, CELLS), other = below(own, own->count), id = own->id;
  switch (below(own, 16)) {
  case 0 ... 2:
    shared.cell[row][id] = ++own->seen[row][id];
    break;
  case 3:
    CHECK(shared.byte[row][id] == own->byte[row]);
    shared.byte[row][id] = own->byte[row] = below(own, 256);
    break;
  case 4:
    shared.data[id] = ++own->messages;
    shared.flag[id] = own->messages;
    break;
  case 5: {
    unsigned flag = shared.flag[other];
    CHECK(shared.data[other] >= flag);
    break;
  }
  case 6 ... 11:
    read_cell(own, row, other);
    break;
  default:
    // A speculation waits at all of what follows, so half of the rounds go without.
    if (own->round % 2) break;
    switch (below(own, 8)) {
    case 0:
      __atomic_fetch_add(&shared.added, 1, __ATOMIC_SEQ_CST), own->added++;
      break;
    case 1:
      increment_reserved(&shared.reserved), own->reserved++;
      break;
    case 2:
      pthread_mutex_lock(&mutex), shared.locked++, pthread_mutex_unlock(&mutex), own->locked++;
      break;
    case 3: {
      // The kernel reads one of the thread's cells, and writes it back raised.
      unsigned value;
      pwrite(file, (void *)&shared.cell[row][id], 4, 4 * id), pread(file, &value, 4, 4 * id);
      CHECK(value == own->seen[row][id]++);
      pwrite(file, &own->seen[row][id], 4, 4 * id);
      pread(file, (void *)&shared.cell[row][id], 4, 4 * id);
      break;
    }
    case 4:
      if (id < htm_cores) transact(own);
      break;
    case 5:
      if (!strchr(features, 'v')) break;
      cw_sv_lock(1), shared.synchronized++, cw_sv_unlock(1), own->synchronized++;
      cw_sv_store(2 + id * CELLS + row, row, 1, 0);
      CHECK(cw_sv_load(2 + id * CELLS + row) == row);
      break;
    default:
      read_cell(own, row, other), read_cell(own, below(own, CELLS), other);
      fail_store_conditional(own, &shared.cell[row][other]);
    }
  }
}

static void await_answers(unsigned question) {
  if (strchr(features, 's')) {
    cw_mailbox_join(&reply, 1);
    CHECK(shared.answer[0] == question + 1);
    shared.answer[0] = 0;
  }
  if (!strchr(features, 'd')) return;
  volatile unsigned *parameters[] = {&shared.question[1], &shared.answer[1]};
  cw_rcp_execute(1, parameters);
  while (cw_rcp_status() & CW_RCP_BUSY) continue;
  CHECK(shared.answer[1] == question + 1);
  shared.answer[1] = 0;
}

static void work(int id, int count, void *unused) {
  struct own *own = &threads[id];
  own->id = id, own->count = count, own->random = seed * 7919 + id * 104729;
  int posts = strchr(features, 's') != 0;
  for (; own->round < ROUNDS; own->round++) {
    // Whoever asks changes with the round, and does so first, when it may well be speculating.
    int asks = own->round % count == id;
    // In a quiet round it repeats the last question and touches nothing else, so that it succeeds.
    int quiet = own->round % 4 >= 2, question = 77 * (own->round - quiet * (own->round % 4 - 1));
    if (asks && !quiet) shared.question[0] = shared.question[1] = question;
    if (asks && posts) cw_mailbox_post(&request, 0);
    for (int left = asks && quiet ? 0 : below(own, 2 * STEPS); left > 0; left--) step(own);
    if (asks) await_answers(question);
    for (int row = 0; row < CELLS; row++)
      shared.cell[row][id] = own->seen[row][id] = (own->round + 1) * ROUND_STEP;
    if (count > 1) cw_barrier();
  }
}

int main(int argc, char **argv) {
  seed = atoi(argv[1]), htm_cores = atoi(argv[2]), features = argv[3];
  file = open("scratch", O_RDWR | O_CREAT, 0600);
  request.word[1] = (uintptr_t)reply.word;
  request.word[2] = (uintptr_t)&shared.question[0];
  request.word[3] = (uintptr_t)&shared.answer[0];
  if (strchr(features, 's')) cw_sprcp_load(0, &on_sprcp, &request);
  if (strchr(features, 'd')) cw_rcp_load(&on_drhp, 1);
  cw_parallel(work, 0);
  for (struct own *own = threads; own < threads + THREADS; own++) {
    shared.added -= own->added, shared.reserved -= own->reserved, shared.locked -= own->locked;
    shared.transacted[0] -= own->transacted, shared.synchronized -= own->synchronized;
  }
  CHECK(!(shared.added | shared.reserved | shared.locked));
  CHECK(!(shared.transacted[0] | shared.synchronized));
  puts("coherent");
}
