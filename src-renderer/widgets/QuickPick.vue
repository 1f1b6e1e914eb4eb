<script setup lang="ts">
import { NInput } from 'naive-ui';
import { computed, nextTick, onMounted, ref, useId, watch } from 'vue';

export interface Pick {
  label: string;
  detail?: string;
  take: () => unknown;
}

const SHOWN = 100;

/** A list that narrows as the user types. It gives the focus back to where it came from. */
const props = defineProps<{ title: string; picks: readonly Pick[]; empty?: string }>();
const emit = defineEmits<{ close: [] }>();
const id = useId();
const opener = document.activeElement as HTMLElement | null;
const input = ref<InstanceType<typeof NInput>>();
const typed = ref('');
const at = ref(0);

/** Those with every word that was typed. A whole word of the label counts most: `pe1` before `pe10`. */
const matches = computed(() => {
  const words = typed.value.toLowerCase().split(/\s+/).filter(Boolean);
  const score = ({ label }: Pick): number => {
    const own = label.toLowerCase().split(/[^\p{L}\p{N}_]+/u);
    return words.filter((word) => own.includes(word)).length + +(own.join(' ') === words.join(' '));
  };
  return props.picks
    .filter(({ label, detail = '' }) =>
      words.every((word) => `${label} ${detail}`.toLowerCase().includes(word)),
    )
    .sort((a, b) => score(b) - score(a));
});
const shown = computed(() => matches.value.slice(0, SHOWN));

function step(by: number): void {
  at.value = (at.value + by + shown.value.length) % shown.value.length || 0;
  document.getElementById(`${id}-${at.value}`)?.scrollIntoView({ block: 'nearest' });
}

async function finish(pick?: Pick): Promise<void> {
  opener?.focus();
  emit('close');
  await nextTick();
  await pick?.take();
}

function onEnter({ isComposing }: KeyboardEvent): Promise<void> | undefined {
  return isComposing || shown.value.length === 0 ? undefined : finish(shown.value[at.value]);
}

watch(typed, () => (at.value = 0));
onMounted(() => input.value!.focus());
</script>

<template>
  <div
    class="quick-pick card"
    role="dialog"
    :aria-label="title"
    @focusout="emit('close')"
    @keydown.stop
    @keydown.down.prevent="step(1)"
    @keydown.up.prevent="step(-1)"
    @keydown.enter.prevent="onEnter"
    @keydown.esc.tab.prevent="finish()"
  >
    <NInput
      ref="input"
      v-model:value="typed"
      :placeholder="title"
      :input-props="{
        role: 'combobox',
        spellcheck: false,
        'aria-expanded': true,
        'aria-controls': id,
        'aria-activedescendant': `${id}-${at}`,
      }"
    />
    <div :id="id" class="picks" role="listbox" @mousedown.prevent>
      <div
        v-for="(pick, index) in shown"
        :id="`${id}-${index}`"
        :key="index"
        class="list-item"
        role="option"
        :class="{ current: index === at }"
        :aria-selected="index === at"
        @click="finish(pick)"
      >
        <span class="grow clip">{{ pick.label }}</span>
        <span class="faint small">{{ pick.detail }}</span>
      </div>
      <p v-if="matches.length > SHOWN" class="faint">Type to find the others.</p>
      <p v-else-if="shown.length === 0" class="faint">
        {{ picks.length > 0 ? 'Nothing matches.' : empty }}
      </p>
    </div>
  </div>
</template>

<style scoped>
.quick-pick {
  position: fixed;
  top: 104px;
  left: calc(50% - 220px);
  z-index: 100;
  width: 440px;
  padding: 8px;
  border-color: var(--rule-strong);
  box-shadow: 0 8px 32px rgb(0 0 0 / 22%);
}

.picks {
  max-height: 300px;
  margin-top: 6px;
  overflow-y: auto;
}

.list-item {
  cursor: pointer;
}

p {
  padding: 5px 8px;
}
</style>
