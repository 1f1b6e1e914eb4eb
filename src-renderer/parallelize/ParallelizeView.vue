<script setup lang="ts">
import { ArrowLeft } from '@lucide/vue';
import { NButton, NResult, NSelect } from 'naive-ui';
import { computed, ref, shallowRef, watch } from 'vue';
import { messageOf } from '@core/common/errors';
import { plural } from '@core/common/text';
import {
  MAX_THREADS,
  TARGETS,
  type Parallelized,
  type ParallelizerAnswers,
  type Target,
} from '@core/compile/parallelize/request';
import type { DocumentOf } from '@core/lab/documents/documents';
import { call } from '../service/api';
import { useProject } from '../stores/project';
import IconButton from '../widgets/IconButton.vue';
import AnalysisPanel from './AnalysisPanel.vue';
import SourcePane from './SourcePane.vue';

const THREAD_OPTIONS = Array.from({ length: MAX_THREADS }, (_, index) => ({
  value: index + 1,
  label: plural(index + 1, 'thread'),
}));
const TARGET_OPTIONS = TARGETS.map((value) => ({ value, label: value }));

const props = defineProps<{ document: DocumentOf<'program'> }>();
const project = useProject();
const sources = computed(() => ({
  files: props.document.body.files,
  flags: props.document.body.flags,
}));
const functions = shallowRef<ParallelizerAnswers['parallelizer.functions']>([]);
const choice = ref<number>();
const threads = ref(4);
const target = ref<Target>('tsvm');
const result = shallowRef<Parallelized>();
const refusal = ref<string>();
const sourceLine = ref<number>();
const resultLine = ref<number>();

const chosen = computed(
  () => functions.value[choice.value ?? -1] as (typeof functions.value)[number] | undefined,
);
const file = computed(
  () =>
    sources.value.files.find(({ name }) => name === chosen.value?.file) ??
    sources.value.files.at(0),
);

function reveal(line: number, label?: string): void {
  sourceLine.value = line;
  if (label) findInResult(`// ${label},`);
}

function findInResult(mark: string): void {
  const lines = result.value!.text.split('\n');
  resultLine.value = 1 + lines.findIndex((text) => text.includes(mark));
}

async function list(): Promise<void> {
  functions.value = await call('parallelizer.functions', sources.value);
  if (functions.value.length === 0) refusal.value = 'The program defines no C function.';
  // The kernel is most often the last function before main().
  else
    choice.value = Math.max(
      0,
      functions.value.map(({ name }) => name !== 'main').lastIndexOf(true),
    );
}

watch([chosen, threads, target], async (_now, _before, onCleanup) => {
  // The threads or the target can be changed before the functions have been listed.
  if (!chosen.value) return;
  let isStale = false;
  onCleanup(() => (isStale = true));
  const { file, name, line } = chosen.value;
  const request = {
    ...sources.value,
    file,
    function: name,
    threads: threads.value,
    target: target.value,
  };
  const answer = await call('parallelizer.run', request).catch(messageOf);
  if (isStale) return;
  if (typeof answer === 'string') {
    [result.value, refusal.value] = [undefined, answer];
    sourceLine.value = Number(/:(\d+):/.exec(answer)?.[1] ?? line);
    return;
  }
  [result.value, refusal.value, sourceLine.value] = [answer, undefined, line];
  findInResult('*par_thread_1(');
});
list().catch((error: unknown) => (refusal.value = messageOf(error)));

async function addToProject(): Promise<void> {
  const { name, body } = props.document;
  const { text, threads } = result.value!;
  const files = body.files.map((each) => (each === file.value ? { ...each, text } : each));
  project.show(
    await project.add('program', `${name}, ${target.value} ×${threads}`, { ...body, files }),
  );
}
</script>

<template>
  <div class="view">
    <header class="view-header">
      <IconButton label="Back to the program" :icon="ArrowLeft" @click="project.show(document)" />
      <h1 class="grow clip">Parallelize {{ document.name }}</h1>
      <div role="group" aria-label="Function" style="width: 170px">
        <NSelect
          v-model:value="choice"
          size="small"
          placeholder="Function"
          :options="functions.map(({ name }, value) => ({ value, label: `${name}()` }))"
        />
      </div>
      <div role="group" aria-label="Threads" style="width: 116px">
        <NSelect v-model:value="threads" size="small" :options="THREAD_OPTIONS" />
      </div>
      <div role="group" aria-label="Target" style="width: 104px">
        <NSelect v-model:value="target" size="small" :options="TARGET_OPTIONS" />
      </div>
      <NButton size="small" type="primary" :disabled="!result" @click="addToProject"
        >Add to project</NButton
      >
    </header>
    <div class="view-body">
      <SourcePane
        v-if="file"
        title="Source"
        :detail="file.name"
        :text="file.text"
        :line="sourceLine"
      />
      <SourcePane
        v-if="result"
        title="Result"
        :detail="plural(result.threads, 'thread')"
        :text="result.text"
        :line="resultLine"
      />
      <div v-else class="grow outcome">
        <NResult v-if="refusal" size="small" status="warning" title="This cannot be parallelized">
          <pre role="alert">{{ refusal }}</pre>
        </NResult>
        <span v-else class="faint">Analysing…</span>
      </div>
    </div>
    <AnalysisPanel v-if="result" :key="result.text" :result="result" @reveal="reveal" />
  </div>
</template>

<style scoped>
.outcome {
  display: grid;
  place-content: center;
  padding: 24px;
  overflow: auto;
  border-left: 1px solid var(--rule);
}

pre {
  white-space: pre-wrap;
}
</style>
