<script setup lang="ts">
import { NModal } from 'naive-ui';

defineProps<{ title: string; width: number }>();
defineEmits<{ close: [] }>();
</script>

<template>
  <NModal
    show
    preset="card"
    :title="title"
    :aria-label="title"
    :bordered="false"
    :style="{ width: `${width}px`, maxWidth: 'calc(100vw - 32px)' }"
    @update:show="$emit('close')"
  >
    <slot />
  </NModal>
</template>
