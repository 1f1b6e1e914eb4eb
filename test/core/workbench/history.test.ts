import { describe, expect, it } from 'vitest';
import { listUsers, usersOf, usersOfFile, usersOfRuns } from '@core/workbench/dependents';
import { History, MAX_STEPS, TYPING_PAUSE_MS } from '@core/workbench/history';

const report = (text, id = 'r') => ({
  id,
  kind: 'report',
  name: id,
  body: { authors: '', blocks: [{ type: 'text', text }] },
});

/** Makes a report's text each of `texts` in turn, and gives what undoing leads back through. */
function undone(texts, gap = 100) {
  const history = new History();
  texts.slice(1).forEach((text, at) => history.edited(report(texts[at]), report(text), at * gap));
  const seen = [];
  for (let step; (step = history.next('undo', 'r')); history.taken('undo', step, report('')))
    seen.push(step.document.body.blocks[0].text);
  return seen;
}

describe('a step of undoing', () => {
  it.each([
    ['is a burst of typing', ['', 'a', 'ab', 'ab ', 'ab 😀'], ['']],
    ['ends with a line', ['', 'a', 'a\n', 'a\nb'], ['a', '']],
    ['keeps erasing apart', ['', 'a', 'ab', 'abc', 'ab', 'a', 'ax'], ['a', 'abc', '']],
    ['keeps a paste apart', ['', 'a', 'apasted', 'apastedb'], ['apasted', 'a', '']],
    ['keeps typing over a selection apart', ['long', 'longe', 'x', 'xy'], ['longe', 'long']],
    [
      'ends when the cursor jumps',
      ['0123456789', '0123456789a', 'b0123456789a'],
      ['0123456789a', '0123456789'],
    ],
    ['is not an edit that changes nothing', ['a', 'a'], []],
  ])('%s', (_, texts, wanted) => expect(undone(texts)).toEqual(wanted));

  it('ends with a pause', () =>
    expect(undone(['', 'a', 'ab'], TYPING_PAUSE_MS)).toEqual(['a', '']));

  it('is forgotten, the oldest first, when there are too many', () => {
    const texts = Array.from({ length: MAX_STEPS + 3 }, (_, at) => `${at}`);
    expect(undone(texts, TYPING_PAUSE_MS)).toEqual(texts.slice(2, -1).reverse());
  });
});

it('undoes edits where they are shown, and deletions anywhere', () => {
  const history = new History();
  history.edited(report('1', 'a'), report('2', 'a'));
  history.deleted(report('', 'gone'));
  history.edited(report('1', 'b'), report('2', 'b'));
  const next = (direction, shown) => history.next(direction, shown)?.document.id;
  expect([next('undo', 'a'), next('undo', 'b'), next('undo')]).toEqual(['gone', 'b', 'gone']);
  history.taken('undo', history.next('undo'), report('', 'gone'));
  history.taken('undo', history.next('undo', 'a'), report('2', 'a'));
  expect([next('undo', 'a'), next('redo', 'a'), next('redo')]).toEqual([undefined, 'a', 'gone']);
  history.edited(report('2', 'b'), report('3', 'b'));
  expect([next('redo', 'a'), next('redo')]).toEqual(['a', undefined]);
  history.edited(report('1', 'a'), report('4', 'a'));
  expect(next('redo', 'a')).toBeUndefined();
});

describe('what uses a thing', () => {
  const of = (kind, id, body) => ({ id, kind, name: id, body });
  const blocks = (id, ...all) => of('report', id, { blocks: all });
  const program = of('program', 'program', {
    files: [
      { name: 'a.c', text: '#include "a.h"\n// #include "b.h"' },
      { name: 'a.h', text: '' },
    ],
  });
  const documents = [
    of('system', 'system', { components: [], wires: [] }),
    program,
    of('experiment', 'sweep', { systems: [{ document: 'system' }], programs: ['program'] }),
    of('chart', 'chart', { experiment: 'sweep' }),
    of('chart', 'of all runs', {}),
    blocks('figure', { type: 'chart', document: 'chart' }),
    blocks('diagram', { type: 'diagram', document: 'system' }),
    blocks('claims', { type: 'claims', claims: [{ experiment: 'sweep' }] }),
    blocks('timeline', { type: 'timeline', runs: [7] }),
  ];
  const names = (users) => users.map(({ name }) => name);

  it.each([
    ['system', ['sweep', 'diagram']],
    ['program', ['sweep']],
    ['sweep', ['chart', 'figure', 'claims']],
    ['chart', ['figure']],
    ['figure', []],
  ])('is found for %s', (id, wanted) => expect(names(usersOf(id, documents))).toEqual(wanted));

  it('is found for runs and for files', () => {
    expect(names(usersOfRuns([7], [], documents))).toEqual(['of all runs', 'timeline']);
    expect(names(usersOfRuns([1], ['sweep'], documents))).toEqual([
      'sweep',
      'chart',
      'of all runs',
      'figure',
      'claims',
    ]);
    expect(names(usersOfFile('a.h', program, documents))).toEqual(['a.c']);
    expect(usersOfFile('b.h', program, documents)).toEqual([]);
  });

  it('is listed in a sentence of bounded length', () => {
    expect(listUsers(documents.slice(2, 4))).toBe('the experiment “sweep” and the chart “chart”');
    expect(listUsers(documents)).toMatch(/“claims” and 1 more$/);
  });
});
