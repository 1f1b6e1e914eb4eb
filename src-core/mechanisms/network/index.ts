import { copiesOf, type SystemNode } from '../../machine/engine/component';
import type { Mechanism } from '../../machine/system/mechanism';
import { countGates } from './area';
import { clustersTemplate } from './clusters-template';
import { networkFigures } from './figures';
import { peComponent } from './pe-component';
import { leafSwitchComponent, rootSwitchComponent } from './switch-components';
import { isPe, isSwitch } from './topology';

function facts(nodes: readonly SystemNode[]): [label: string, value: string][] {
  const own = nodes.filter((node) => isPe(node) || isSwitch(node));
  if (own.length === 0) return [];
  const gates = countGates(own);
  const figures: [string, number][] = [
    ['PEs', own.filter(isPe).reduce((sum, pe) => sum + copiesOf(pe), 0)],
    ['Gates', gates.gates],
    ['in PEs', gates['gates.pes']],
    ['in switches', gates['gates.switches']],
  ];
  return figures.map(([label, value]) => [label, value.toLocaleString('en')]);
}

export const networkMechanism: Mechanism = {
  components: [peComponent, leafSwitchComponent, rootSwitchComponent],
  templates: [clustersTemplate],
  instructions: [
    {
      opcode: 0x2b,
      needs: 'cw_send() and its kin need PEs and switches, as in the clusters template',
    },
  ],
  facts,
  figures: networkFigures,
};
