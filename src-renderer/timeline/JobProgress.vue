<script setup lang="ts">
import { NButton, NProgress } from 'naive-ui';

defineProps<{ label: string; fraction: number }>();
defineEmits<{ cancel: [] }>();
</script>

<template>
  <div class="row small progress" role="group" :aria-label="label">
    <span class="faint">{{ label }}</span>
    <NProgress
      class="grow"
      :percentage="Math.round(100 * fraction)"
      :height="6"
      :show-indicator="false"
    />
    <NButton size="tiny" @click="$emit('cancel')">Cancel</NButton>
  </div>
</template>

<style scoped>
/* Short work is over before it shows. */
.progress {
  white-space: nowrap;
  animation: appear 0.15s 0.3s backwards;
}

@keyframes appear {
  from {
    opacity: 0;
  }
}
</style>
