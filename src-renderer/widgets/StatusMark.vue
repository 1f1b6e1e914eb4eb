<script setup lang="ts">
import { Ban, CircleCheck, CircleX, Clock, LoaderCircle } from '@lucide/vue';
import { computed, type Component } from 'vue';
import { statusLabel, succeeded, type RunSummary } from '@core/lab/runs';

const props = defineProps<{ run: Pick<RunSummary, 'status' | 'exitCode'>; iconOnly?: boolean }>();

const look = computed((): { icon: Component; tone: string } => {
  if (succeeded(props.run)) return { icon: CircleCheck, tone: 'good' };
  if (props.run.status === 'running') return { icon: LoaderCircle, tone: 'busy' };
  if (props.run.status === 'queued' || props.run.status === 'exported')
    return { icon: Clock, tone: 'faint' };
  return props.run.status === 'cancelled'
    ? { icon: Ban, tone: 'faint' }
    : { icon: CircleX, tone: 'error' };
});
</script>

<template>
  <span class="mark" :class="look.tone" :title="statusLabel(run)">
    <component :is="look.icon" />
    <template v-if="!iconOnly">{{ statusLabel(run) }}</template>
  </span>
</template>

<style scoped>
.mark {
  display: inline-flex;
  gap: 5px;
  align-items: center;
  font-weight: 500;
  white-space: nowrap;
  vertical-align: top;
}

.good {
  color: var(--good);
}

.busy {
  color: var(--accent);
}

/* In steps, because smooth motion costs a host core that the simulation could use. */
.busy svg {
  animation: turn 1s steps(8) infinite;
}

@keyframes turn {
  to {
    transform: rotate(1turn);
  }
}
</style>
