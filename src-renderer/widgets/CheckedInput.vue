<script setup lang="ts">
import { NInput } from 'naive-ui';
import { ref, watch } from 'vue';
import { messageOf } from '@core/common/errors';

/** A text field that commits on Enter or on leaving. What `commit` throws is kept in `error`. */
const props = defineProps<{ value: string; label: string; commit: (text: string) => void }>();
const error = defineModel<string | undefined>('error');
const text = ref(props.value);

function reset(): void {
  text.value = props.value;
  error.value = undefined;
}

function finish(): void {
  try {
    if (text.value !== props.value) props.commit(text.value);
    error.value = undefined;
  } catch (refusal) {
    error.value = messageOf(refusal);
  }
}

watch(() => props.value, reset);
</script>

<template>
  <NInput
    v-model:value="text"
    placeholder=""
    :status="error ? 'error' : undefined"
    :input-props="{ 'aria-label': label, spellcheck: false }"
    @blur="finish"
    @keydown.enter="finish"
    @keydown.esc="reset"
  >
    <template v-if="$slots.suffix" #suffix><slot name="suffix" /></template>
  </NInput>
</template>
