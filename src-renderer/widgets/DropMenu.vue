<script setup lang="ts">
import { NDropdown } from 'naive-ui';
import { ref } from 'vue';
import { onDocument } from './events';

/** A menu under a button. Left open, the library's would go on taking the arrows and Enter. */
const show = ref(false);
onDocument('focusin', () => (show.value = false));
</script>

<template>
  <NDropdown v-model:show="show" trigger="click"><slot /></NDropdown>
</template>
