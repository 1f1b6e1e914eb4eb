import { describe, expect, it } from 'vitest';
import { buildC, buildFiles, buildPath, runC, smp, template } from '../../../support/guest';
import { simulate } from '../../../support/simulation';

const numbersIn = ({ stdout }) => stdout.trim().split(' ').map(Number);

function sameInLockstep(input) {
  const result = simulate(input);
  expect(simulate({ ...input, lockstep: true })).toEqual(result);
  return result;
}

describe('CPU time', () => {
  // At 1,000 MHz a cycle is a nanosecond, and at IPC 1 `burn` takes two cycles a round.
  const PRELUDE = `#include <sys/resource.h>
#include <sys/times.h>
static long ns(clockid_t clock) {
  struct timespec time;
  return clock_gettime(clock, &time) ? -errno : time.tv_sec * 1000000000 + time.tv_nsec;
}
static void *burn(void *rounds) {
  __asm__ volatile("1: addi %0, %0, -1; bnez %0, 1b" : "+r"(rounds));
  return 0;
}
`;
  const run = async (main, cores = 4) =>
    numbersIn(await runC(`${PRELUDE}int main(void) { ${main} }`, { cores, 'core.model': 'ipc1' }));
  const milliseconds = (nanoseconds) => Math.round(nanoseconds / 1e6);

  it.each([
    [4, 4],
    [1, 10],
  ])('adds up threads and leaves out sleep, on %i cores', async (cores, wall) => {
    const times = await run(
      `usleep(20000);
       pthread_t threads[4];
       for (int i = 0; i < 4; i++) pthread_create(threads + i, 0, burn, (void *)(500000 * (i + 1)));
       for (int i = 0; i < 4; i++) pthread_join(threads[i], 0);
       struct rusage all, own, children;
       getrusage(RUSAGE_SELF, &all), getrusage(RUSAGE_THREAD, &own), getrusage(RUSAGE_CHILDREN, &children);
       printf("%ld %ld %ld %ld ", ns(CLOCK_MONOTONIC), ns(CLOCK_PROCESS_CPUTIME_ID), clock() * 1000, ns(CLOCK_THREAD_CPUTIME_ID));
       printf("%ld %ld %ld ", 1000 * (long)all.ru_utime.tv_usec, 1000 * (long)own.ru_utime.tv_usec, (long)children.ru_utime.tv_usec);
       struct tms ticks;
       long elapsed = times(&ticks);
       printf("%ld %ld", elapsed * 10000000, ticks.tms_utime * 10000000);`,
      cores,
    );
    const ticked = 10 * Math.floor((20 + wall) / 10);
    expect(times.map(milliseconds)).toEqual([20 + wall, 10, 10, 0, 10, 0, 0, ticked, 10]);
  });

  it('reads the clock of another thread while it runs, and refuses unknown clocks', async () => {
    const [other, process, unknown] = await run(
      `pthread_t thread;
       clockid_t its, ours;
       pthread_create(&thread, 0, burn, (void *)5000000);
       pthread_getcpuclockid(thread, &its), clock_getcpuclockid(0, &ours);
       usleep(3000);
       printf("%ld %ld %ld", ns(its), ns(ours), ns(99));`,
    );
    expect([milliseconds(other), milliseconds(process), unknown]).toEqual([3, 3, -22]);
  });

  it('counts system calls as system time', async () => {
    const [system] = await run(
      `for (int i = 0; i < 20000; i++) getppid();
       struct rusage usage;
       getrusage(RUSAGE_SELF, &usage);
       printf("%ld", (long)usage.ru_stime.tv_usec);`,
    );
    expect(system).toBe(2000);
  });
});

it('leaves an ecall out of instret, as the specification says', async () => {
  const elf = await buildFiles({
    'main.s': `.globl _start; _start: li a7, 172
      rdinstret s0; ecall; ecall; nop; rdinstret a0
      sub a0, a0, s0; li a7, 93; ecall\n`,
  });
  expect(simulate({ system: smp(), elf }).exitCode).toBe(2);
});

it.each(['smp', 'htm', 'specmem'])(
  'moves a running thread when it is pinned, on %s',
  async (name) => {
    const elf = await buildC(`
static volatile int started, pinned;
static void *look(void *unused) {
  for (started = 1; !pinned;) continue;
  return (void *)sched_getcpu();
}
int main(void) {
  pthread_t thread;
  cpu_set_t cores;
  void *found;
  pthread_create(&thread, 0, look, 0);
  while (!started) continue;
  for (volatile int i = 0; i < 3000; i++) continue;
  CPU_ZERO(&cores), CPU_SET(3, &cores);
  pthread_setaffinity_np(thread, sizeof cores, &cores);
  pinned = 1;
  pthread_join(thread, &found);
  CPU_ZERO(&cores), CPU_SET(2, &cores);
  sched_setaffinity(0, sizeof cores, &cores);
  printf("%d %d", (int)found, sched_getcpu());
}`);
    expect(sameInLockstep({ system: template(name, { cores: 4 }), elf }).stdout).toBe('3 2');
  },
);

describe('a lock that others poll', () => {
  const poll = async (system, ...args) => ({
    system,
    elf: await buildPath('test/programs/polling.c'),
    args: args.map(String),
    maxCycles: 100_000_000,
  });

  it.each(['smp', 'htm', 'specmem', 'tsvm'])('is had in the end, on %s', async (name) => {
    for (const kind of ['mutex', 'trylock', 'spin', 'rwlock', 'semaphore']) {
      const input = await poll(template(name, { cores: 4 }), kind, 4, 8, 10);
      expect(simulate(input), kind).toMatchObject({ status: 'ok', stdout: '8\n' });
    }
  });

  it.each(['mutex', 'spin'])('is had at the same cycle in lockstep: %s', async (kind) => {
    for (const system of [smp({ interconnect: 'directory' }), smp({ cores: 2 })])
      expect(sameInLockstep(await poll(system, kind, 4, 4, 10)).stdout).toBe('4\n');
  });

  it('is had when every thread switch is far slower than the poller', async () => {
    const system = smp({ 'core.switchCycles': 1000, 'core.syscallCycles': 0 });
    expect(simulate(await poll(system, 'mutex', 2, 4, 400)).stdout).toBe('4\n');
  });
});

it('never interrupts a thread that has nobody to compete with', async () => {
  const { metrics } = await runC(`atomic_int count;
int main(void) { cw_roi_begin(); for (int i = 0; i < 200000; i++) count++; cw_roi_end(); }`);
  expect(metrics['cores.cycles.system']).toBe(0);
});

it.each([
  ['cw_roi_begin', [expect.stringContaining('cover only the last region')]],
  ['cw_roi_restart', []],
])('measures the last of several regions that %s begins', async (begin, warnings) => {
  const result = await runC(`int main(void) {
  ${begin}(); __asm__ volatile("nop; nop; nop"); cw_roi_end();
  ${begin}(); __asm__ volatile("nop"); cw_roi_end();
}`);
  expect(result).toMatchObject({ instructions: 1, warnings });
});

it.each([
  ['any', 0x2d],
  ['rv32ia', 0x01],
])('tells a program the extensions of the isa %s', async (isa, lowBits) => {
  // After argc, argv and the environment, it looks for AT_HWCAP and exits with its value.
  const elf = await buildFiles({
    'main.s': `.option norvc; .globl _start; _start: addi sp, sp, 8; li t0, 16
      1: addi sp, sp, 8; lw t1, (sp); bne t1, t0, 1b
      lw a0, 4(sp); li a7, 93; ecall\n`,
  });
  expect(simulate({ system: smp({ 'core.isa': isa }), elf }).exitCode).toBe(lowBits);
});
