// Runs a script of TSVM instructions on each thread, and prints what each returned and when.
// The last script is the main thread's, which runs once all the others have ended or are stuck.
#include <corewright.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

enum { WRITE, READ, PEEK, PRELOAD, RESET, ENTER, DECLARE, PAUSE, YIELD };
enum { THREADS = 8, STEPS = 96 };

static struct script {
  uint32_t length;
  struct { uint32_t operation, tag, value, reads, waits; } steps[STEPS];
} scripts[THREADS];
static struct log {
  uint32_t done;
  struct { uint32_t start, end, value; } steps[STEPS];
} logs[THREADS];

// Both halves of the 8 bytes carry the value, so that a torn or narrowed one shows.
static uint64_t widen(uint32_t value) { return (uint64_t)value << 32 | value; }
static uint32_t narrow(uint64_t value) { return value == widen(value) ? value : -1; }

static void *run(void *own) {
  struct script *script = own;
  struct log *log = &logs[script - scripts];
  for (uint32_t at = 0; at < script->length; at++) {
    uint32_t tag = script->steps[at].tag, value = script->steps[at].value, result = 0;
    uint32_t reads = script->steps[at].reads;
    log->steps[at].start = cw_cycles();
    switch (script->steps[at].operation) {
    case WRITE: cw_sv_store_u64(tag, widen(value), reads, script->steps[at].waits); break;
    case READ: result = narrow(cw_sv_load_u64(tag)); break;
    case PEEK: result = narrow(cw_sv_peek_u64(tag)); break;
    case PRELOAD: cw_sv_preload(tag); break;
    case RESET: cw_sv_reset(tag, value); break;
    case ENTER: __asm__ volatile(".insn r 0x5b, 5, 0, zero, %0, zero" : : "r"(value) : "memory"); break;
    case DECLARE: cw_sv_declare_u64(tag, widen(value)); break;
    case PAUSE: while (value--) __asm__ volatile(""); break;
    case YIELD: sched_yield(); break;
    }
    log->steps[at].end = cw_cycles();
    log->steps[at].value = result;
    log->done = at + 1;
  }
  return 0;
}

static pthread_barrier_t start;

static void *run_together(void *own) {
  pthread_barrier_wait(&start);
  return run(own);
}

int main(void) {
  int count = read(0, scripts, sizeof scripts) / sizeof *scripts;
  pthread_t thread;
  pthread_barrier_init(&start, 0, count - 1);
  for (int id = 0; id < count - 1; id++) pthread_create(&thread, 0, run_together, &scripts[id]);
  usleep(1000);
  run(&scripts[count - 1]);
  FILE *file = fopen("logs", "wb");
  write(fileno(file), logs, count * sizeof *logs);
}
