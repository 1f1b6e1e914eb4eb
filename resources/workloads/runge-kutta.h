// The classical Runge-Kutta method, with each of WIDTH equations on a thread of its own.
// The including file defines struct model, slope(), and NEEDS, with a bit for each unknown that each
// equation reads. Every equation must depend on every other within three stages: that is what makes
// it safe to use a stage's slots again in the next step.
enum { STAGES = 4, RESULT_SLOT = STAGES * WIDTH, SLOTS = RESULT_SLOT + WIDTH };
#include "fine-grain.h"

static struct model model;
static value_t step_size, initial[WIDTH], final[WIDTH];
static int steps;

INLINE int owner_of(int equation, int count) { return equation * count / WIDTH; }

INLINE unsigned users_of(int unknown, int count) {
  unsigned users = 0;
  UNROLLED for (int equation = 0; equation < WIDTH; equation++)
    users |= (NEEDS[equation] >> unknown & 1) << owner_of(equation, count);
  return users;
}

INLINE void kernel(int id, int count, int round) {
  struct model m = model;
  value_t h = step_size, reach[STAGES] = {h / 2, h / 2, h, h / 6};
  value_t y[WIDTH], at[WIDTH], next[WIDTH], sum[WIDTH];
  UNROLLED for (int i = 0; i < WIDTH; i++) at[i] = y[i] = initial[i];
  for (int end = round + steps; round < end; round++) {
    UNROLLED for (int stage = 0; stage < STAGES; stage++) {
      UNROLLED for (int i = 0; i < WIDTH; i++) {
        if (owner_of(i, count) != id) continue;
        value_t k = slope(m, i, at);
        sum[i] = stage == 0 ? k : stage == 3 ? sum[i] + k : sum[i] + 2 * k;
        next[i] = y[i] + reach[stage] * (stage == 3 ? sum[i] : k);
        publish(stage * WIDTH + i, round, next[i], users_of(i, count), id);
        if (stage == 3) y[i] = next[i];
      }
      UNROLLED for (int i = 0; i < WIDTH; i++) {
        if (owner_of(i, count) == id) at[i] = next[i];
        else if (users_of(i, count) >> id & 1) at[i] = receive(stage * WIDTH + i, round);
      }
    }
  }
  UNROLLED for (int i = 0; i < WIDTH; i++) {
    value_t result = collect(RESULT_SLOT + i, round, y[i], owner_of(i, count), id);
    if (id == 0) final[i] = result;
  }
}

// The method as a textbook has it. It rounds in the same places, so every bit must agree.
static int agrees_with_plain_loop(void) {
  value_t h = step_size, y[WIDTH], at[WIDTH], k[STAGES][WIDTH];
  for (int i = 0; i < WIDTH; i++) y[i] = initial[i];
  for (int step = 0; step < steps; step++) {
    for (int stage = 0; stage < STAGES; stage++) {
      value_t reach = stage == 3 ? h : h / 2;
      for (int i = 0; i < WIDTH; i++) at[i] = stage == 0 ? y[i] : y[i] + reach * k[stage - 1][i];
      for (int i = 0; i < WIDTH; i++) k[stage][i] = slope(model, i, at);
    }
    for (int i = 0; i < WIDTH; i++)
      y[i] = y[i] + h / 6 * (k[0][i] + 2 * k[1][i] + 2 * k[2][i] + k[3][i]);
  }
  for (int i = 0; i < WIDTH; i++)
    if (y[i] != final[i]) return 0;
  return 1;
}
