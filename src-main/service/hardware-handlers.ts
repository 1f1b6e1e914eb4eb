import { InputError } from '@core/common/errors';
import { schedule } from '@core/compile/hardware/schedule';
import { scheduleTable, unitTable } from '@core/compile/hardware/schedule-tables';
import { DATA_PATH_PARAMETERS, type DataPathSpec } from '@core/compile/hardware/units';
import { defaultsOf } from '@core/machine/system/graph';
import { dataPathOf, DRHP_PARAMETERS, type DrhpSpec } from '@core/mechanisms/drhp/parameters';
import type { Handlers } from './handlers';
import { splitFunction } from './toolchain/split';
import type { Workbench } from './workbench';

function defaultDataPath(file: string, mode: DataPathSpec['schedule']): DataPathSpec {
  if (/\.lsu$/i.test(file))
    return { ...defaultsOf(DATA_PATH_PARAMETERS), schedule: mode } as DataPathSpec;
  const schedule = mode === 'sequential' ? 'direct' : mode;
  return dataPathOf({ ...defaultsOf(DRHP_PARAMETERS), schedule } as DrhpSpec);
}

/** The calls about a program's hardware. */
export function hardwareHandlers(
  bench: Workbench,
): Pick<Handlers, 'program.split' | 'program.schedule'> {
  return {
    'program.split': (request) => splitFunction(request),
    'program.schedule': async ({ files, flags, file, mode }) => {
      const { hardware = {} } = await bench.toolchain.build({ files, flags });
      if (!Object.hasOwn(hardware, file))
        throw new InputError(`${file} does not build. Correct its errors first.`);
      const spec = defaultDataPath(file, mode);
      const machines = hardware[file].map((each) => [each.name, schedule(each, spec)] as const);
      return [
        unitTable('Units used', machines),
        ...machines.map(([name, each]) => scheduleTable(`Schedule of ${name}`, each)),
      ];
    },
  };
}
