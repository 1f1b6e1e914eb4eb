<script setup lang="ts">
import { NInputNumber } from 'naive-ui';

const { max = Number.MAX_SAFE_INTEGER } = defineProps<{ label: string; max?: number }>();
const cycle = defineModel<number | undefined>();

/** Takes cycles as the ruler writes them. `NaN` is the input's word for no number. */
function parse(text: string): number | null {
  const digits = text.replace(/[\s,_]/g, '');
  return digits === '' ? null : Math.round(Number(digits));
}
</script>

<template>
  <NInputNumber
    size="small"
    :value="cycle ?? null"
    :min="0"
    :max="max"
    :placeholder="label"
    :input-props="{ 'aria-label': label }"
    :show-button="false"
    :update-value-on-input="false"
    :parse="parse"
    :format="(value) => value?.toLocaleString('en') ?? ''"
    @update:value="cycle = $event ?? undefined"
  />
</template>
