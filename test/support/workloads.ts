/** The template that a bundled workload was written for, as its first two lines tell. */
export function templateFor({ files }) {
  const header = files[0].text.split('\n', 2).join(' ');
  const named = /(\w+) template/.exec(header)?.[1];
  if (named) return named;
  if (/ PEs/.test(header)) return 'clusters';
  if (/transactions/.test(header)) return 'htm';
  return /SPLASH|barriers/.test(header) ? 'specmem' : 'smp';
}
