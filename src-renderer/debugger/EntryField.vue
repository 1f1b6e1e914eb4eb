<script setup lang="ts">
import { NInput } from 'naive-ui';
import { ref, useId, watch } from 'vue';
import { messageOf } from '@core/common/errors';

/** A field whose text is handed over on Enter. It is cleared then, unless it stands for a `value`. */
const props = defineProps<{
  label: string;
  submit: (text: string) => unknown;
  value?: string;
  suggestions?: readonly string[];
}>();
const problem = defineModel<string | undefined>('problem');
const id = useId();
const input = ref<InstanceType<typeof NInput>>();
const text = ref(props.value ?? '');

function reset(): void {
  text.value = props.value ?? '';
  problem.value = undefined;
}

async function onEnter({ isComposing }: KeyboardEvent): Promise<void> {
  const typed = text.value.trim();
  if (isComposing || (typed === '' && props.value === undefined)) return;
  try {
    await props.submit(typed);
    if (text.value.trim() === typed) reset();
  } catch (error) {
    problem.value = messageOf(error);
  }
}

watch(() => props.value, reset);
defineExpose({
  focus(): void {
    input.value!.focus();
    input.value!.select();
  },
});
</script>

<template>
  <div style="font-variant-ligatures: no-contextual">
    <NInput
      ref="input"
      v-model:value="text"
      size="tiny"
      :maxlength="300"
      :placeholder="label"
      :status="problem ? 'error' : undefined"
      :input-props="{ 'aria-label': label, spellcheck: false, list: suggestions && id }"
      @input="problem = undefined"
      @keydown.enter="onEnter"
      @keydown.esc="reset"
    />
    <datalist :id="id">
      <option v-for="suggestion in suggestions" :key="suggestion" :value="suggestion" />
    </datalist>
  </div>
</template>
