// `npm run bench:window`: how quickly the desktop application starts, runs an edit, and draws.
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { cpus, tmpdir } = require('node:os');
const { join } = require('node:path');
const { create, launch, until } = require('./desktop');

const REPEATS = 5;
const MOVES = 120;

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
async function repeat(what, measure) {
  const times = [];
  // The first is not counted: it warms the caches.
  for (let round = 0; round <= REPEATS; round++) times.push(await measure(round));
  console.log(`${what}: ${Math.round(median(times.slice(1)))} ms`);
}

const timeStart = (what, home, selector) =>
  repeat(what, async () => {
    const start = performance.now();
    const { app, page } = await launch(home);
    await until(page, selector);
    const time = performance.now() - start;
    await app.close();
    return time;
  });

async function timeEdit(page) {
  await create(page, 'system', 'Shared-memory multiprocessor');
  await create(page, 'program', 'Hello');
  await repeat('an edit to its result', async (round) => {
    // No compiler cache has seen this number.
    const mark = Date.now() + round;
    await page.keyboard.press('ControlOrMeta+3');
    await page.getByText('The program builds').waitFor({ timeout: 120_000 });
    await page.keyboard.press('ControlOrMeta+A');
    const start = performance.now();
    await page.keyboard.insertText(
      `#include <stdio.h>\nint main(void) { printf("%lld\\n", ${mark - 1}LL + 1); }\n`,
    );
    await page.keyboard.press('ControlOrMeta+Enter');
    await until(page, '[aria-label="Output"]', String(mark));
    return performance.now() - start;
  });
}

/** Drags in a circle, and counts the frames in which the watched element had moved. */
async function timeDrag(what, page, from, mouseButton, watched) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  const cpuSeconds = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'ProcessTime',
    ).value;
  await page.mouse.move(from.x, from.y);
  await page.mouse.down({ button: mouseButton });
  const counter = await watched.evaluateHandle((element) => {
    const counter = { frames: 0, start: performance.now() };
    let last = element.style.transform;
    (function look() {
      if (element.style.transform !== last) counter.frames++;
      last = element.style.transform;
      counter.request = requestAnimationFrame(look);
    })();
    return counter;
  });
  const before = await cpuSeconds();
  // As from a real mouse, the moves come at their own pace and do not wait for the window.
  const moves = [];
  for (let move = 1; move <= 2 * MOVES; move++) {
    const angle = (2 * Math.PI * move) / MOVES;
    moves.push(page.mouse.move(from.x + 90 * Math.sin(angle), from.y + 90 * (1 - Math.cos(angle))));
    await new Promise((resolve) => setTimeout(resolve, 12));
  }
  await Promise.all(moves);
  const { frames, seconds } = await counter.evaluate(({ frames, start, request }) => {
    cancelAnimationFrame(request);
    return { frames, seconds: (performance.now() - start) / 1000 };
  });
  const cpu = (1000 * ((await cpuSeconds()) - before)) / frames;
  await page.mouse.up({ button: mouseButton });
  await session.detach();
  console.log(
    `${what}: ${Math.round(frames / seconds)} frames a second, ${cpu.toFixed(1)} ms of the page's CPU each`,
  );
}

async function timeCanvas(name, page, id) {
  const node = page.locator(`.vue-flow__node[data-id="${id}"]`);
  await node.waitFor();
  for (const zoom of ['whole', 'close']) {
    await page.waitForTimeout(500);
    const { x, y, width, height } = await node.boundingBox();
    const from = { x: x + width / 2, y: y + height / 2 };
    if (process.env.COREWRIGHT_SCREENSHOTS)
      await page.screenshot({
        path: join(process.env.COREWRIGHT_SCREENSHOTS, `${name}, ${zoom}.png`),
      });
    await timeDrag(`${name}, ${zoom}, dragging`, page, from, 'left', node);
    const pane = page.locator('.vue-flow__transformationpane');
    await timeDrag(`${name}, ${zoom}, panning`, page, from, 'middle', pane);
    while ((await node.boundingBox()).width < 120) await page.keyboard.press('ControlOrMeta+=');
    await page.keyboard.press('f');
    await page.keyboard.type(`${id}\n`);
  }
}

/** 256 PEs that fill the canvas, with every wire across it. */
function scatteredSystem() {
  const entry = (id, type, x, y) => ({ id, type, position: { x: 240 * x, y: 160 * y } });
  const leaves = Array.from({ length: 16 }, (_, at) => entry(`leaf${at}`, 'leaf-switch', at, 1));
  const pes = Array.from({ length: 256 }, (_, at) =>
    entry(`pe${at}`, 'pe', at >> 4, 3 + (at % 16)),
  );
  return {
    format: 'corewright-system',
    version: 1,
    name: 'Scattered',
    components: [entry('root', 'root-switch', 8, 0), ...leaves, ...pes],
    wires: [
      ...leaves.map(({ id }) => ({ from: `${id}.up`, to: 'root.down' })),
      ...pes.map(({ id }, at) => ({ from: `${id}.up`, to: `leaf${at % 16}.down` })),
    ],
  };
}

async function main(home) {
  console.log(`${cpus()[0].model}; medians of ${REPEATS}`);
  await timeStart('start to the welcome view', home, '[aria-label="Examples"]');

  const { app, page } = await launch(home);
  page.on('filechooser', (chooser) => chooser.setFiles(join(home, 'scattered.json')));
  await timeEdit(page);
  await create(page, 'system', 'Clusters of PEs', { Clusters: '16', 'PEs per cluster': '16' });
  await timeCanvas('256 PEs in clusters', page, 'leaf8');
  writeFileSync(join(home, 'scattered.json'), JSON.stringify(scatteredSystem()));
  await page.keyboard.press('ControlOrMeta+I');
  await until(page, 'nav .current', 'Scattered');
  await timeCanvas('256 PEs scattered', page, 'leaf8');
  await app.close();

  await timeStart('start to a canvas of 256 PEs', home, '.vue-flow__node');
}

const home = mkdtempSync(join(tmpdir(), 'corewright-bench-'));
process.on('exit', () => rmSync(home, { recursive: true, maxRetries: 5 }));
void main(home);
