import { format, resolveConfig } from 'prettier';
import { describeTally } from '@core/lab/analysis/claims';
import { claimsTable } from '@core/lab/reports/claims-table';

export const CLAIMS_PAGE = 'docs/claims.md';

const line = (cells) => `| ${cells.map((cell) => cell.replace(/[|*_]/g, '\\$&')).join(' | ')} |`;

function section({ name, title, claims }) {
  const { columns, rows } = claimsTable(claims.map((claim) => ({ ...claim, note: '' })));
  const table = [columns, columns.map(() => '---'), ...rows].map(line).join('\n');
  return `## ${name}\n\n${title}. ${describeTally(claims) ?? ''}\n\n${table}`;
}

/** The manual's table of all claims, from each study's title and judged claims. */
export async function claimsPage(studies) {
  const text = `# Published and measured

This page sets every claim of the bundled studies beside what Corewright measures.
${describeTally(studies.flatMap(({ claims }) => claims))} The other claims give only a direction.

\`corewright study NAME\` repeats a study, and its report has the method, the charts and a note on each
difference. [Experiments](experiments.md#studies) explains the verdicts. \`npm run golden\` writes this page
from the runs, and a test fails if it is out of date.

${studies.map(section).join('\n\n')}
`;
  return format(text, { ...(await resolveConfig(CLAIMS_PAGE)), filepath: CLAIMS_PAGE });
}
