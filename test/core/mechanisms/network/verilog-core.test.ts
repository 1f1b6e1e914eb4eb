import { describe, expect, it } from 'vitest';
import { hazardStream } from '../../../support/hazard-stream';
import { tree } from '../../../support/network';
import { lacks } from '../../../support/tools';
import { EFFORT, expectAgreement, generate, icarus } from '../../../support/verilog';

const withHeader = (source) => ({ 'main.c': `#include <corewright.h>\n${source}` });

describe.skipIf(lacks('iverilog', 'iverilog'))('the Verilog core', () => {
  const LATENCIES = [
    [3, 20],
    [1, 1],
    [2, 5],
    [7, 33],
    [40, 32],
  ];

  it.each(Array.from({ length: LATENCIES.length * EFFORT }, (_, seed) => seed))(
    'matches the simulator in results and cycles on random stream %i',
    async (seed) => {
      const [multiplyLatency, divideLatency] = LATENCIES[seed % LATENCIES.length];
      const system = tree([], 1, {}, { multiplyLatency, divideLatency });
      const run = expectAgreement(
        system,
        await generate(system, { 'main.s': hazardStream(seed, 300) }),
      );
      expect(run.status).toBe('ok');
      expect(new Set(run.memories[0]).size).toBeGreaterThan(500);
    },
  );

  it.each(['-O0', '-Oz'])('has what the compiler and C take for granted, at %s', async (flags) => {
    const system = tree([], 1);
    const source = `
      #include <assert.h>
      #include <string.h>
      volatile long long big = -1000000000000007LL, divisor = 12345678901LL;
      volatile int by = 36, small = 5, constructed;
      struct block { char text[40]; } first = {"overlap"}, second;
      struct __attribute__((packed)) { char tag; int value; } volatile packed = {1, 0x01020304};
      __attribute__((constructor)) static void construct(void) { constructed = 1; }
      int main(int argc, char **argv) {
        cw_roi_begin();
        assert(constructed && argc == 1 && argv[0][0] == 'p' && packed.value == 0x01020304);
        assert(big / divisor == -81000 && big % divisor == -9019007);
        assert((unsigned long long)big / (unsigned long long)big == 1 && -1ULL % (unsigned long long)big == 1000000000000006);
        assert(big >> by == -14552 && divisor << small == 395061724832 && (unsigned long long)big >> by == 268420904);
        second = first;
        memmove(second.text + 2, second.text, 7);
        memset(second.text + 9, '!', small);
        assert(memcmp(second.text, "ovoverlap!!!!!", 15) == 0 && memcmp(first.text, second.text, small) < 0);
        cw_roi_end();
        return 42;
      }`;
    const run = expectAgreement(system, await generate(system, withHeader(source), { flags }));
    expect(run).toMatchObject({ status: 'ok', exitCodes: [42], processStatus: 1 });
  });

  it.each([
    [
      'a stack overflow',
      'volatile int deep[400]; deep[cw_pe_id()] = 1;',
      /outside the data memory.*stack/,
    ],
    [
      'a misaligned load',
      'char *volatile at = (char *)words + 2; return *(int *)at;',
      /misaligned/,
    ],
    ['a wild jump', 'void (*volatile to)(void) = (void *)0x400; to();', /no code at 0x00000400/],
    ['a trap', '__builtin_trap();', /illegal instruction/],
    ['a system call', '__asm__ volatile("li a7, 64; ecall" ::: "a7", "a0");', /other than exit/],
    ['a bad id', 'cw_wait(256);', /id above 255/],
    ['a send to itself', 'cw_send(0, words, words, 1, 0);', /cw_send with a bad PE/],
    ['a send from outside', 'cw_send(1, words, words, 5000, 0);', /cw_send with a bad PE/],
    [
      'a send to outside',
      'cw_send(1, words, (int *)64, 1, 0);',
      /pe=1: a message that reaches outside/,
    ],
  ])('stops at %s', async (_name, body, message) => {
    const source = `int words[2]; __attribute__((noinline)) int act(void) { ${body} return 0; }
      int main(void) { return cw_pe_id() ? 0 : act(); }`;
    const run = icarus(await generate(tree([2], 0), withHeader(source)));
    expect(run).toMatchObject({ status: 'fault', processStatus: 1 });
    expect(run.output).toMatch(message);
  });

  it('stops at the limit of cycles', async () => {
    const folder = await generate(tree([], 1), withHeader('int main(void) { for (;;) {} }'));
    expect(icarus(folder, 300)).toMatchObject({ status: 'limit', cycles: 300 });
  });
});
