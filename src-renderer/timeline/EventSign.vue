<script setup lang="ts">
import { EVENT_LOOKS } from '@core/common/palette';
import type { EventKind } from '@core/common/tones';
import { isDark } from '../page/theme';

defineProps<{ kind: EventKind }>();
</script>

<template>
  <svg viewBox="-6 -6 12 12" width="12" height="12" style="flex: none" aria-hidden="true">
    <path :d="EVENT_LOOKS[kind].shape" :fill="EVENT_LOOKS[kind][isDark ? 'dark' : 'light']" />
  </svg>
</template>
