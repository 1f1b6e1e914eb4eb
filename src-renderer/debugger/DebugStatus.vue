<script setup lang="ts">
import { NProgress } from 'naive-ui';
import { computed } from 'vue';
import { fullNumber } from '@core/common/figure';
import type { DebugView } from '@core/inspect/debugger/protocol/answers';
import { useDebugger } from './store';

const ACTIVITIES = { running: 'Running', replaying: 'Replaying', searching: 'Searching backwards' };

const session = useDebugger();

function describe({ threads, core, thread, outcome, reasons }: DebugView): string {
  if (outcome)
    return [...reasons, outcome.message || 'The program has exited with code 0.'].join('\n');
  if (reasons.length > 0) return reasons.join('\n');
  const row =
    threads.find((each) => each.core === core && each.thread === thread) ??
    threads.find((each) => each.thread === thread);
  if (!row) return '';
  const place = row.place && ` at ${row.place.file}:${row.place.line}`;
  const where = row.function && ` in ${row.function}${place ?? ''}`;
  return row.wait
    ? `${row.name}${where ?? ''} ${row.wait}.`
    : `${row.name}${where ?? ''}: ${row.activity.label.toLowerCase()}.`;
}

const text = computed(() => {
  const { progress, view } = session;
  if (!progress) return view ? describe(view) : '';
  const target = progress.target === undefined ? '' : ` of ${fullNumber(progress.target)}`;
  return `${ACTIVITIES[progress.activity]}: cycle ${fullNumber(progress.cycle)}${target}`;
});

const mood = computed(() => {
  const { outcome, reasons = [] } = session.progress ? {} : (session.view ?? {});
  if (outcome) return outcome.status === 'ok' && outcome.exitCode === 0 ? 'good' : 'bad';
  return reasons.length > 0 ? 'stopped' : undefined;
});
</script>

<template>
  <div class="status row" :class="mood">
    <p class="grow" role="status" tabindex="0">{{ text }}</p>
    <NProgress
      v-if="session.progress?.target"
      class="bar"
      :percentage="(100 * session.progress.cycle) / session.progress.target"
      :show-indicator="false"
    />
    <span v-else-if="session.info?.notice" class="warning small">{{ session.info.notice }}</span>
  </div>
</template>

<style scoped>
.status {
  flex: none;
  padding: 0 16px;
  border-block: 1px solid var(--rule);
  font-variant-numeric: tabular-nums;
}

p {
  min-height: 27px;
  max-height: 98px;
  padding: 4px 0;
  overflow-y: auto;
  white-space: pre-wrap;
}

.stopped {
  background: var(--accent-wash);
}

.good {
  background: color-mix(in srgb, var(--good) 12%, var(--panel));
}

.bad {
  font-size: 12px;
  background: color-mix(in srgb, var(--bad) 12%, var(--panel));
}

.bar {
  width: 240px;
}
</style>
