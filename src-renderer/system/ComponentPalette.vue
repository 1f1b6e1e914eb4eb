<script setup lang="ts">
import { shallowRef } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import type { ComponentDefinition } from '@core/machine/engine/component';
import type { Point } from '@core/machine/system/editing';
import ComponentIcon from './ComponentIcon.vue';

/** `at` is where on the screen it was dropped. A click has none. */
const emit = defineEmits<{ place: [type: string, at?: Point] }>();

const GROUPS = [...new Set(CATALOGUE.components.map(({ group }) => group))];
const DRAG_THRESHOLD = 6;
const dragged = shallowRef<{ definition: ComponentDefinition; at: Point }>();
let origin: Point | undefined;

function press(event: PointerEvent): void {
  if (event.button !== 0) return;
  origin = { x: event.clientX, y: event.clientY };
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
}

function drag({ clientX: x, clientY: y }: PointerEvent, definition: ComponentDefinition): void {
  if (origin && (dragged.value || Math.hypot(x - origin.x, y - origin.y) > DRAG_THRESHOLD))
    dragged.value = { definition, at: { x, y } };
}

function release(type: string): void {
  if (origin) emit('place', type, dragged.value?.at);
  cancel();
}

function cancel(): void {
  origin = dragged.value = undefined;
}
</script>

<template>
  <aside class="palette" aria-label="Palette">
    <template v-for="group in GROUPS" :key="group">
      <p class="eyebrow">{{ group }}</p>
      <button
        v-for="definition in CATALOGUE.components.filter((each) => each.group === group)"
        :key="definition.type"
        class="plain list-item"
        :title="definition.help"
        @pointerdown="press"
        @pointermove="drag($event, definition)"
        @pointerup="release(definition.type)"
        @pointercancel="cancel"
        @keydown.enter.exact="emit('place', definition.type)"
        @keydown.space="emit('place', definition.type)"
      >
        <ComponentIcon :definition="definition" /> {{ definition.title }}
      </button>
    </template>
    <div
      v-if="dragged"
      class="ghost card row"
      :style="{ left: `${dragged.at.x}px`, top: `${dragged.at.y}px` }"
    >
      <ComponentIcon :definition="dragged.definition" /> {{ dragged.definition.title }}
    </div>
  </aside>
</template>

<style scoped>
.palette {
  flex: none;
  width: 176px;
  padding: 2px 8px 8px;
  overflow-y: auto;
  border-right: 1px solid var(--rule);
  background: var(--panel);
  user-select: none;
}

.eyebrow {
  margin: 12px 8px 3px;
}

.list-item {
  padding: 4px 8px;
  line-height: 1.2;
  cursor: grab;
  touch-action: none;
}

.ghost {
  position: fixed;
  z-index: 100;
  width: 192px;
  box-shadow: var(--shadow);
  opacity: 0.9;
  transform: translate(-50%, -50%);
  pointer-events: none;
}
</style>
