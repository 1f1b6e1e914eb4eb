<script setup lang="ts" generic="Value extends string | number | string[] | null">
import { NSelect } from 'naive-ui';

/** A select of one value or none, or of a list. Delete does what its crosses do for the mouse. */
const props = defineProps<{ needed?: boolean }>();
const value = defineModel<Value>('value', { required: true });

function takeBack({ target }: KeyboardEvent): void {
  // In a filter that is being typed, the key deletes text.
  if (props.needed || (target instanceof HTMLInputElement && !target.readOnly)) return;
  value.value = (Array.isArray(value.value) ? value.value.slice(0, -1) : null) as Value;
}
</script>

<template>
  <NSelect
    :value="value"
    :multiple="Array.isArray(value)"
    :clearable="!needed && !Array.isArray(value)"
    @update:value="value = $event"
    @keydown.delete="takeBack"
  />
</template>
