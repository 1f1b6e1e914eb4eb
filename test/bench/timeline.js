// `npm run bench:timeline`: how quickly the timeline is recorded, and how smoothly it moves.
const { mkdtempSync, rmSync } = require('node:fs');
const { cpus, tmpdir } = require('node:os');
const { join } = require('node:path');
const { button, create, launch } = require('./desktop');

const FRAMES = 240;
const PATIENCE = { timeout: 300_000 };

const program = (rounds) => `#include <corewright.h>
static volatile int cells[16][64];
static void work(int id, int count, void *unused) {
  for (int i = 0; i < ${rounds}; i++) cells[id][i % 64] += i % 512 ? i : cells[(id + 1) % 16][0];
}
int main(void) { cw_parallel(work, 0); }
`;

async function record(page, what) {
  await button(page, 'Run').click();
  await page.getByText('Host time').waitFor(PATIENCE);
  const start = performance.now();
  await button(page, 'Timeline').click();
  await page.getByRole('application', { name: 'Lanes' }).waitFor(PATIENCE);
  const seconds = (performance.now() - start) / 1000;
  const size = await page.evaluate(async () => {
    const call = async (method, request) => (await window.corewright.call(method, request)).value;
    const run = (await call('run.list', {})).at(-1).id;
    const span = { from: 0, to: (await call('run.get', { id: run })).totalCycles };
    const packed = await call('trace.record', { job: 'bench', run, span });
    const { changes, lanes, exactUntil } = JSON.parse(packed);
    const bytes = Uint8Array.from(atob(changes.base64), (letter) => letter.charCodeAt(0));
    const intervals = new Float32Array(bytes.buffer).reduce((sum, count) => sum + count, 0);
    const kept = exactUntil === span.to ? 'all kept' : 'in buckets';
    return `${lanes.length} lanes, ${intervals.toLocaleString('en')} intervals (${kept})`;
  });
  console.log(`${what}: ${size}, on show after ${seconds.toFixed(1)} s`);
}

/** Gives one turn of the wheel, or one scroll, in every frame. */
async function move(page, what, how) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  const cpuSeconds = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'ProcessTime',
    ).value;
  const before = await cpuSeconds();
  const lanes = page.getByRole('application', { name: 'Lanes' });
  const seconds = await lanes.evaluate(
    async (lanes, [how, frames]) => {
      const canvas = lanes.querySelector('canvas');
      const { left, top, width } = canvas.getBoundingClientRect();
      const at = { clientX: left + 0.7 * width, clientY: top + 8, cancelable: true };
      const start = performance.now();
      for (let frame = 0; frame < frames; frame++) {
        const sign = frame < frames / 2 ? 1 : -1;
        const turn = how === 'zoom' ? { ctrlKey: true, deltaY: -20 * sign } : { deltaX: -6 * sign };
        if (how === 'scroll') lanes.scrollTop += 40 * sign;
        else canvas.dispatchEvent(new WheelEvent('wheel', { ...at, ...turn }));
        await new Promise(requestAnimationFrame);
      }
      return (performance.now() - start) / 1000;
    },
    [how, FRAMES],
  );
  const cpu = (1000 * ((await cpuSeconds()) - before)) / FRAMES;
  await session.detach();
  console.log(
    `  ${what}: ${Math.round(FRAMES / seconds)} frames a second, ${cpu.toFixed(1)} ms of the page's CPU each`,
  );
}

async function zoomAndPan(page) {
  await move(page, 'zooming in 14,000 times and out', 'zoom');
  // Here buckets have just become too wide, so a frame reads the most intervals.
  for (let step = 0; step < 4; step++) await page.keyboard.press('w');
  await page.waitForTimeout(500);
  await page
    .getByRole('group', { name: 'Recording detail' })
    .waitFor({ state: 'hidden', ...PATIENCE });
  await move(page, 'panning', 'pan');
}

async function writeProgram(page, text) {
  await create(page, 'program', 'Hello');
  await page.locator('.cm-content').click();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText(text);
}

async function main(home) {
  const { app, page } = await launch(home);
  console.log(`${cpus()[0].model}; ${await page.evaluate(() => `${innerWidth}×${innerHeight}`)}`);
  await create(page, 'system', 'Shared-memory multiprocessor', { Cores: '16' });
  await writeProgram(page, program(5000));
  await record(page, '16 cores');
  await zoomAndPan(page);
  await writeProgram(page, program(150_000));
  await record(page, '16 cores, a longer run');

  await create(page, 'system', 'Clusters of PEs', { Clusters: '16', 'PEs per cluster': '16' });
  await create(page, 'program', 'All-to-all');
  await record(page, '256 PEs');
  await zoomAndPan(page);
  await page.keyboard.press('Space');
  await move(page, 'scrolling through the PEs', 'scroll');
  await app.close();
}

const home = mkdtempSync(join(tmpdir(), 'corewright-bench-'));
process.on('exit', () => rmSync(home, { recursive: true, maxRetries: 5 }));
void main(home);
