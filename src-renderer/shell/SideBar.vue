<script setup lang="ts">
import { House, ListOrdered, Plus } from '@lucide/vue';
import { computed } from 'vue';
import { runCommand } from '../commands/commands';
import { useProject } from '../stores/project';
import { useRuns } from '../stores/runs';
import IconButton from '../widgets/IconButton.vue';
import StatusMark from '../widgets/StatusMark.vue';
import { SECTIONS } from './views';

const project = useProject();
const runs = useRuns();
const page = computed(() => project.view.page);
/** A sweep's runs belong in the table; these are the ones started by hand. */
const latest = computed(() => runs.list.filter(({ label }) => label === '').slice(0, 6));
</script>

<template>
  <nav class="side" aria-label="Project">
    <button
      class="plain list-item"
      :class="{ current: page.view === 'welcome' }"
      @click="project.go({ view: 'welcome' })"
    >
      <House /> Welcome
    </button>
    <section v-for="{ kind, title, icon } in SECTIONS" :key="kind" :aria-label="title">
      <header class="row">
        <span class="eyebrow grow">{{ title }}</span>
        <IconButton
          size="tiny"
          :label="`New ${kind}`"
          :icon="Plus"
          @click="runCommand(`${kind}.new`)"
        />
      </header>
      <button
        v-for="document in project.all(kind)"
        :key="document.id"
        class="plain list-item"
        :class="{ current: page.document === document.id }"
        :title="document.name"
        @click="project.show(document)"
      >
        <component :is="icon" />
        <span class="clip">{{ document.name }}</span>
      </button>
    </section>
    <section aria-label="Runs">
      <header class="eyebrow">Runs</header>
      <button
        class="plain list-item"
        :class="{ current: page.view === 'runs' }"
        @click="project.go({ view: 'runs' })"
      >
        <ListOrdered />
        <span class="grow">All runs</span>
        <span class="faint small">{{ runs.list.length.toLocaleString('en') }}</span>
      </button>
      <button
        v-for="run in latest"
        :key="run.id"
        class="plain list-item"
        :class="{ current: page.view !== 'compare' && page.runs?.[0] === run.id }"
        :title="`${run.programName} on ${run.systemName}`"
        @click="project.go({ view: 'run', runs: [run.id] })"
      >
        <StatusMark :run="run" icon-only />
        <span class="grow clip">{{ run.programName }}</span>
        <span class="faint small">#{{ run.id }}</span>
      </button>
    </section>
  </nav>
</template>

<style scoped>
.side {
  padding: 10px 8px;
  overflow-y: auto;
  border-right: 1px solid var(--rule);
  background: var(--panel);
}

header {
  margin: 12px 2px 2px 8px;
}
</style>
