<script setup lang="ts">
import { BookOpen } from '@lucide/vue';
import { call } from '../service/api';
import { useProject } from '../stores/project';
import { useSession } from '../stores/session';

const session = useSession();
const project = useProject();

async function open(name: string): Promise<void> {
  await project.flush();
  await call('study.open', { name });
}
</script>

<template>
  <section class="column" aria-label="Studies">
    <span class="eyebrow">Studies: each opens as a new project that you can change</span>
    <div class="tiles">
      <button
        v-for="{ name, title, summary, source } in session.studies"
        :key="name"
        class="plain card tile"
        :title="source"
        @click="open(name)"
      >
        <h2>{{ title }}</h2>
        <span class="faint grow">{{ summary }}</span>
        <span class="row go"
          ><BookOpen /> Open and run <span class="mono faint">{{ name }}</span></span
        >
      </button>
    </div>
  </section>
</template>
