<script setup lang="ts">
import { NButton } from 'naive-ui';
import type { Component } from 'vue';

defineProps<{ label: string; icon: Component }>();
</script>

<template>
  <NButton quaternary size="small" :title="label" :aria-label="label" style="padding: 0 6px">
    <component :is="icon" />
  </NButton>
</template>
