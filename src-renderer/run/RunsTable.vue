<script setup lang="ts">
import { GitCompareArrows, Tag } from '@lucide/vue';
import {
  NButton,
  NDataTable,
  NInput,
  NTag,
  type DataTableColumns,
  type DataTableInst,
  type DataTableSortState,
} from 'naive-ui';
import { computed, h, ref, shallowRef } from 'vue';
import { fullNumber } from '@core/common/figure';
import { plural } from '@core/common/text';
import { isPending, statusLabel, type RunSummary } from '@core/lab/runs';
import { listUsers, usersOfRuns } from '@core/workbench/dependents';
import { confirm } from '../page/feedback';
import { call } from '../service/api';
import { useProject } from '../stores/project';
import StatusMark from '../widgets/StatusMark.vue';
import { moveAmongRows } from './row-keys';

const ROW_HEIGHT = 36;

const props = defineProps<{ runs: readonly RunSummary[] }>();
const project = useProject();
const filter = ref('');
const grid = ref<DataTableInst>();
const tag = ref('');
const checked = shallowRef<number[]>([]);
const sort = shallowRef<DataTableSortState | null>(null);
const collator = new Intl.Collator('en', { numeric: true });

const settingsOf = (run: RunSummary): string => run.label || run.arguments;
const searchText = (run: RunSummary): string =>
  [
    `#${run.id}`,
    statusLabel(run),
    run.programName,
    run.systemName,
    run.label,
    run.arguments,
    ...run.tags,
    run.note,
  ]
    .join(' ')
    .toLowerCase();

/** `cores=1` must not find `cores=16`. */
function matches(text: string, word: string): boolean {
  return word.includes('=')
    ? `${text} `.replaceAll(',', ' ').includes(` ${word} `)
    : text.includes(word);
}

const rows = computed(() => {
  const words = filter.value
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  const kept = props.runs.filter(
    (run) => words.length === 0 || words.every(matches.bind(undefined, searchText(run))),
  );
  if (!sort.value?.order) return kept;
  const key = sort.value.columnKey as keyof RunSummary;
  const sign = sort.value.order === 'ascend' ? 1 : -1;
  const valueOf = (run: RunSummary): unknown => (key === 'label' ? settingsOf(run) : run[key]);
  return kept.sort((a, b) => {
    const [left, right] = [valueOf(a), valueOf(b)];
    // Runs with no result go last, whichever way the column is sorted.
    if (left === null || right === null) return +(left === null) - +(right === null);
    return (
      sign *
      (typeof left === 'number'
        ? left - (right as number)
        : collator.compare(String(left), String(right)))
    );
  });
});

const chosen = computed(() => {
  const ids = new Set(checked.value);
  return rows.value.filter(({ id }) => ids.has(id));
});
const chosenIds = computed(() => chosen.value.map(({ id }) => id));

const text = (value: string): ReturnType<typeof h> =>
  h('div', { class: 'clip', title: value }, value);
const number = (value: number | null): string => (value === null ? '' : fullNumber(value));
const open = (run: RunSummary): void => project.go({ view: 'run', runs: [run.id] });

const fields: DataTableColumns<RunSummary> = [
  {
    key: 'id',
    title: 'Run',
    width: 76,
    render: (run) =>
      h(
        'button',
        { class: 'plain', style: 'color: var(--accent)', onClick: () => open(run) },
        `#${run.id}`,
      ),
  },
  { key: 'status', title: 'Status', width: 104, render: (run) => h(StatusMark, { run }) },
  { key: 'programName', title: 'Program', width: 112, render: (run) => text(run.programName) },
  { key: 'systemName', title: 'System', width: 124, render: (run) => text(run.systemName) },
  { key: 'label', title: 'Settings', render: (run) => text(settingsOf(run)) },
  { key: 'seed', title: 'Seed', width: 72, align: 'right' },
  {
    key: 'cycles',
    title: 'Cycles',
    width: 116,
    align: 'right',
    render: (run) => number(run.cycles),
  },
  {
    key: 'instructions',
    title: 'Instructions',
    width: 120,
    align: 'right',
    render: (run) => number(run.instructions),
  },
  {
    key: 'tags',
    title: 'Tags and note',
    width: 132,
    render: ({ tags, note }) =>
      h('div', { class: 'clip', title: [...tags, note].join('\n') }, [
        ...tags.map((name) =>
          h(
            NTag,
            {
              size: 'tiny',
              round: true,
              bordered: false,
              type: 'info',
              style: 'margin-right: 4px',
            },
            () => name,
          ),
        ),
        note,
      ]),
  },
];
const columns = [
  { type: 'selection' },
  ...fields.map((field) => ({
    ...field,
    sorter: true,
    // The header sorts at a click, and a button makes one from a key.
    title: () => h('button', { class: 'plain' }, (field as { title: string }).title),
  })),
] as DataTableColumns<RunSummary>;

async function addTag(): Promise<void> {
  const name = tag.value.trim();
  if (name) await call('run.tag', { ids: chosenIds.value, tag: name });
  tag.value = '';
}

async function experimentsWith(ids: readonly number[]): Promise<string[]> {
  const wanted = new Set(ids);
  const found: string[] = [];
  for (const { id } of project.all('experiment'))
    if ((await call('experiment.runs', { id })).some((run) => wanted.has(run))) found.push(id);
  return found;
}

async function remove(): Promise<void> {
  const ids = chosenIds.value;
  const users = usersOfRuns(ids, await experimentsWith(ids), project.documents);
  const whose = ids.length > 1 ? 'Their' : 'Its';
  const uses =
    users.length > 0
      ? `${whose} results are used by ${listUsers(users)}.`
      : `No document uses ${whose.toLowerCase()} results.`;
  if (
    await confirm(
      `Delete ${plural(ids.length, 'run')}?`,
      `${uses} This cannot be undone.`,
      'Delete',
    )
  )
    await call('run.remove', { ids });
}
</script>

<template>
  <div class="runs">
    <div class="row tools" data-pane>
      <NInput
        v-model:value="filter"
        size="small"
        style="width: 250px"
        clearable
        placeholder="Filter, such as: fault cores=4"
      />
      <span class="grow faint small"
        >{{ chosen.length > 0 ? `${chosen.length} of ` : '' }}{{ plural(rows.length, 'run') }}</span
      >
      <template v-if="chosen.length > 0">
        <NInput
          v-model:value="tag"
          size="small"
          style="width: 130px"
          placeholder="Add a tag"
          :maxlength="60"
          @keydown.enter="addTag"
        >
          <template #prefix><Tag class="faint" /></template>
        </NInput>
        <NButton
          v-if="chosen.some(({ status }) => isPending(status))"
          size="small"
          @click="call('run.cancel', { ids: chosenIds })"
          >Cancel</NButton
        >
        <NButton
          v-if="chosen.some((run) => run.cycles === null && !isPending(run.status))"
          size="small"
          @click="call('run.retry', { ids: chosenIds })"
          >Retry</NButton
        >
        <NButton size="small" @click="remove">Delete</NButton>
      </template>
      <NButton
        size="small"
        title="Tick two runs to compare them"
        :disabled="chosen.length !== 2"
        @click="project.go({ view: 'compare', runs: [...chosenIds].sort((a, b) => a - b) })"
      >
        <template #icon><GitCompareArrows /></template>Compare
      </NButton>
      <slot :ids="(chosen.length > 0 ? chosen : rows).map(({ id }) => id)" />
    </div>
    <NDataTable
      ref="grid"
      class="grid"
      data-pane
      size="small"
      remote
      flex-height
      virtual-scroll
      table-layout="fixed"
      :bordered="false"
      :min-row-height="ROW_HEIGHT"
      :scroll-x="1020"
      :columns="columns"
      :data="rows"
      :row-key="(run: RunSummary) => run.id"
      :row-props="
        (run: RunSummary, index: number) => ({ 'data-row': index, onDblclick: () => open(run) })
      "
      :checked-row-keys="checked"
      @update:checked-row-keys="checked = $event as number[]"
      @keydown="moveAmongRows($event, rows.length, (index) => grid?.scrollTo({ index }))"
      @update:sorter="sort = $event"
    >
      <template #empty
        ><span class="faint">{{
          runs.length > 0 ? 'No run matches the filter.' : 'No runs yet.'
        }}</span></template
      >
    </NDataTable>
  </div>
</template>

<style scoped>
.runs {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
  background: var(--panel);
}

.tools {
  padding: 10px 16px;
}

.grid {
  flex: 1;
  font-variant-numeric: tabular-nums;
}
</style>
