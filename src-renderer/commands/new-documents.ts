import { CATALOGUE } from '@core/catalogue';
import { suggestChart } from '@core/lab/charts/suggest';
import type { DocumentOf } from '@core/lab/documents/documents';
import { experimentSchema } from '@core/lab/documents/experiment';
import { defaultReport } from '@core/lab/documents/report';
import { call } from '../service/api';
import { useProject } from '../stores/project';

/* Each starts from what the project has, so that it shows something at once. */

export async function addExperiment(): Promise<void> {
  const project = useProject();
  const { system, program } = project;
  const body = experimentSchema.parse({
    systems: [system ? { document: system.id } : { template: CATALOGUE.templates[0].name }],
    programs: program ? [program.id] : [],
  });
  project.show(await project.add('experiment', 'Experiment', body));
}

export async function addChart(
  experiment: DocumentOf<'experiment'> | undefined = useProject().all('experiment').at(-1),
): Promise<void> {
  const project = useProject();
  const dimensions = await call('chart.dimensions', { experiment: experiment?.id });
  project.show(
    await project.add(
      'chart',
      experiment ? `Cycles in ${experiment.name}` : 'Cycles',
      suggestChart(experiment?.id, dimensions),
    ),
  );
}

export async function addReport(): Promise<void> {
  const project = useProject();
  project.show(await project.add('report', 'Report', defaultReport(project.documents)));
}
