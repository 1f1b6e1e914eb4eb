<script setup lang="ts" generic="Value extends string | string[] | null">
import { NSelect } from 'naive-ui';

/** A select of one value or none, or of a list. Delete does what its crosses do for the mouse. */
const value = defineModel<Value>('value', { required: true });

function takeBack(): void {
  value.value = (Array.isArray(value.value) ? value.value.slice(0, -1) : null) as Value;
}
</script>

<template>
  <NSelect
    :value="value"
    :multiple="Array.isArray(value)"
    :clearable="!Array.isArray(value)"
    @update:value="value = $event"
    @keydown.delete="takeBack"
  />
</template>
