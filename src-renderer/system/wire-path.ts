import { getBezierPath, type EdgeProps } from '@vue-flow/core';
import { h, type FunctionalComponent } from 'vue';

/** Vue Flow's own edge, without its labels and markers. A drag draws each wire of a node in every frame. */
export const WirePath: FunctionalComponent<EdgeProps> = (wire) => {
  const [d] = getBezierPath(wire);
  return [
    h('path', { class: 'vue-flow__edge-path', d }),
    h('path', {
      class: 'vue-flow__edge-interaction',
      d,
      fill: 'none',
      'stroke-width': 20,
      'stroke-opacity': 0,
    }),
  ];
};
WirePath.inheritAttrs = false;
