import type { Command } from 'commander';
import type { ComponentDefinition } from '@core/engine/component';
import { InputError, suggest } from '@core/engine/errors';
import { describeRange, formatValue, type ParameterTable } from '@core/engine/parameters';
import { CATALOGUE, findDefinition } from '@core/system/catalogue';
import { formatSystem } from '@core/system/system-file';
import { TEMPLATES } from '@core/system/templates';
import { checkedGraph } from '@core/system/validate';
import { collect, loadSystem } from './options';
import { columns, printJson } from './terminal';

function parameterLines(table: ParameterTable): string {
  const rows = Object.entries(table).map(([name, parameter]) => [
    `${name}=${formatValue(parameter, parameter.default)}`,
    describeRange(parameter),
    parameter.help,
  ]);
  return columns(rows, '  ');
}

function describeComponent({
  type,
  title,
  help,
  parameters,
  ports,
  metrics,
}: ComponentDefinition): string {
  const portRows = Object.entries(ports).map(([name, port]) => [
    name,
    `${port.kind} ${port.direction}`,
    port.help,
  ]);
  const metricRows = Object.entries(metrics).map(([name, metric]) => [
    name,
    metric.unit,
    metric.help,
  ]);
  const sections = [
    'Parameters',
    parameterLines(parameters),
    'Ports',
    columns(portRows, '  '),
    'Metrics',
    columns(metricRows, '  '),
  ];
  return [`${type}: ${title}`, help, ...sections].join('\n');
}

function components(type: string | undefined, { json }: { json?: boolean }): void {
  const definition = type === undefined ? undefined : findDefinition(type);
  if (type !== undefined && !definition) {
    throw new InputError(
      `There is no component type "${type}". ${suggest(
        type,
        CATALOGUE.map((each) => each.type),
      )}`,
    );
  }
  const plain = ({
    type,
    title,
    group,
    help,
    parameters,
    ports,
    metrics,
  }: ComponentDefinition): object => ({
    type,
    title,
    group,
    help,
    parameters,
    ports,
    metrics,
  });
  if (json) printJson(definition ? plain(definition) : CATALOGUE.map(plain));
  else if (definition) console.log(describeComponent(definition));
  else console.log(columns(CATALOGUE.map((each) => [each.type, each.title, each.help])));
}

function systems(
  source: string | undefined,
  { json, set }: { json?: boolean; set?: string[] },
): void {
  if (source !== undefined) {
    const system = loadSystem(source, set);
    checkedGraph(system);
    process.stdout.write(formatSystem(system));
  } else if (set) {
    throw new InputError('--set needs a template or a file to apply to.');
  } else if (json) {
    printJson(TEMPLATES);
  } else {
    console.log(
      TEMPLATES.map(
        ({ name, title, help, knobs }) => `${name}: ${title}\n${help}\n${parameterLines(knobs)}`,
      ).join('\n\n'),
    );
  }
}

export function addCatalogueCommands(program: Command): void {
  program
    .command('systems')
    .description('List the templates, or check a system and print it as a system file')
    .argument('[template|file]')
    .option('--set <name=value>', 'set a knob or COMPONENT.PARAMETER (repeatable)', collect)
    .option('--json', 'print the list as JSON')
    .action(systems);

  program
    .command('components')
    .description('List the components, or describe one')
    .argument('[type]')
    .option('--json', 'print JSON')
    .action(components);
}
