// AES-128: one block in four functions and three designs, checked against FIPS-197 (drhp template).
// Arguments: [core|rcp|procedure].
#include "aes.hw.c"
#include "rcp.h"

CW_DESIGN(designs, "aes.drhp");

enum { KEYS = 1, MIXING, BYTES };

static cipher aes;
cipher *parameters = &aes;

static void on_core(void) {
  expand_key(&aes);
  while (add_round_key(&aes)) substitute_and_shift(&aes), mix_columns(&aes);
  substitute_and_shift(&aes);
  add_round_key(&aes);
}

static int load_and_call(int design, int function) {
  cw_rcp_load(&designs, design);
  return rcp_call(function, &parameters);
}

static void on_one_plane(void) {
  load_and_call(KEYS, 1);
  for (int more = load_and_call(MIXING, 1); more; more = rcp_call(1, &parameters)) {
    load_and_call(BYTES, 1);
    load_and_call(MIXING, 2);
  }
  load_and_call(BYTES, 1);
  load_and_call(MIXING, 1);
}

static void by_procedure(void) {
  cw_drhp_start(&designs);
  cw_drhp_wait();
}

int main(int argc, char **argv) {
  void (*const versions[])(void) = {on_core, on_one_plane, by_procedure};
  int chosen = version(argc, argv, (const char *const[]){"core", "rcp", "procedure", 0}, 2);
  // Appendix C.1. The first of two runs warms the core's caches.
  uint8_t *block = (uint8_t *)aes.state, *key = (uint8_t *)aes.key;
  for (volatile int round = 0; round < 2; round++) {
    for (int i = 0; i < 16; i++) key[i] = i, block[i] = 0x11 * i;
    cw_roi_restart();
    versions[chosen]();
    cw_roi_end();
  }

  for (int i = 0; i < 16; i++) printf(i < 15 ? "%02x" : "%02x\n", block[i]);
  return verdict(
      !memcmp(block, "\x69\xc4\xe0\xd8\x6a\x7b\x04\x30\xd8\xcd\xb7\x80\x70\xb4\xc5\x5a", 16));
}
