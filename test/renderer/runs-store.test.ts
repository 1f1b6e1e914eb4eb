import { createPinia } from 'pinia';
import { expect, it, vi } from 'vitest';
import { useRuns } from '../../src-renderer/stores/runs';

const service = vi.hoisted(() => ({ listeners: {}, answer: undefined }));
vi.mock('../../src-renderer/service/api', () => ({
  call: () => new Promise((resolve) => (service.answer = resolve)),
  onEvent: (type, listener) => (service.listeners[type] = listener),
}));
vi.mock('../../src-renderer/stores/project', () => ({ useProject: () => ({ file: {} }) }));

it('keeps the news that overtakes a list of runs', async () => {
  const runs = useRuns(createPinia());
  const reloaded = runs.reload();
  service.listeners.runs({ changed: [{ id: 1, status: 'ok' }], removed: [2] });
  service.answer([1, 2, 3].map((id) => ({ id, status: 'running' })));
  await reloaded;
  expect(runs.list).toEqual([
    { id: 3, status: 'running' },
    { id: 1, status: 'ok' },
  ]);
});
