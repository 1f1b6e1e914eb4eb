<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import type { ParameterValue } from '@core/machine/engine/parameters';
import { layOut } from '@core/machine/system/layout';
import { configure } from '@core/machine/system/settings';
import { makeSystem } from '@core/machine/system/system-file';
import { useProject } from '../stores/project';
import ChoiceList from '../widgets/ChoiceList.vue';
import ModalForm from '../widgets/ModalForm.vue';
import ParameterField from '../widgets/ParameterField.vue';

const CHOICES = [
  { name: '', title: 'Empty canvas', help: 'Drag every component in yourself.' },
  ...CATALOGUE.templates,
];

const project = useProject();
const chosen = ref('');
const knobs = ref<Record<string, ParameterValue>>({});
const template = computed(() => CATALOGUE.findTemplate(chosen.value));
watch(chosen, () => (knobs.value = {}));

async function submit(): Promise<void> {
  const system = template.value
    ? layOut(CATALOGUE, configure(CATALOGUE, template.value, knobs.value))
    : makeSystem('System');
  project.show(await project.add('system', system.name, system));
}
</script>

<template>
  <ModalForm title="New system" action="Create" wide :submit="submit">
    <div class="panes">
      <ChoiceList v-model="chosen" :choices="CHOICES" />
      <div class="knobs column">
        <p v-if="!template" class="faint">
          A template gives a whole system from a few knobs. You can edit it like any other.
        </p>
        <ParameterField
          v-for="(knob, name) in template?.knobs"
          :key="`${chosen}.${name}`"
          :parameter="knob"
          :value="knobs[name] ?? knob.default"
          @change="knobs[name] = $event"
        />
      </div>
    </div>
  </ModalForm>
</template>

<style scoped>
.panes {
  display: grid;
  grid-template: min(480px, 60vh) / 1fr 1fr;
  gap: 20px;
}

.knobs {
  padding: 4px 8px 4px 0;
  overflow-y: auto;
}
</style>
