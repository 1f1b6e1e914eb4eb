import { describeRatio, describeValue, type JudgedClaim } from '../analysis/claims';
import { withoutEmptyColumns, type Table } from '../tables/table';

export function claimsTable(claims: readonly JudgedClaim[]): Table {
  return withoutEmptyColumns({
    title: 'Published and measured values',
    columns: ['Claim', 'Published', 'Measured', 'Measured ÷ published', 'Verdict', 'Note'],
    rows: claims.map(({ claim, published, measured, ratio, verdict, note, unit }) => [
      claim,
      describeValue(published, unit),
      describeValue(measured, unit),
      describeRatio(ratio),
      verdict,
      note,
    ]),
  });
}
