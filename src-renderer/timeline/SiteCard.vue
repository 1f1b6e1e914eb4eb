<script setup lang="ts">
import { computed } from 'vue';
import { hex } from '@core/common/errors';
import { placeOf, type Site } from '@core/inspect/recording/recording';
import type { RunDetail } from '@core/lab/runs';
import { fileOf, openLine } from './source-link';

const AROUND = 1;

const { run, site } = defineProps<{ run: RunDetail; site: Site; lane?: string }>();

const lines = computed(() =>
  fileOf(run, site)
    ?.text.split('\n')
    .map((text, index) => ({ text, number: index + 1 }))
    .slice(Math.max(0, site.line! - 1 - AROUND), site.line! + AROUND),
);
</script>

<template>
  <section class="site small" aria-label="Source">
    <p class="clip">
      <button
        v-if="lines"
        class="plain link"
        title="Open in the editor"
        @click="openLine(run, site)"
      >
        {{ placeOf(site) }}
      </button>
      <span v-else>{{ placeOf(site) ?? 'No source line' }}</span>
      <span class="faint"
        >{{ site.function && ` in ${site.function}` }}{{ lane && `, ${lane}` }}</span
      >
    </p>
    <div v-if="lines" class="mono excerpt">
      <div
        v-for="{ text, number } in lines"
        :key="number"
        class="clip"
        :title="text.trim()"
        :aria-current="number === site.line"
      >
        <span class="faint number">{{ number }}</span>{{ text }}
      </div>
    </div>
    <p class="mono faint clip">{{ hex(site.pc) }} {{ site.instruction }}</p>
  </section>
</template>

<style scoped>
.site {
  min-width: 0;
}

.link {
  color: var(--accent);
  font-weight: 600;
  text-decoration: underline;
}

.excerpt {
  margin: 3px 0;
  overflow: hidden;
  border-radius: 6px;
  background: var(--page);
  tab-size: 4;
}

.excerpt .clip {
  white-space: pre;
}

.number {
  display: inline-block;
  width: 42px;
  padding-right: 10px;
  text-align: right;
}

[aria-current='true'] {
  background: var(--accent-wash);
}
</style>
