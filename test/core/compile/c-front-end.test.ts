import { expect, it } from 'vitest';
import { splitFunction } from '@main/service/toolchain/split';
import { parallelize } from '../../support/parallelizer';

it('gives both tools the values that C gives enumerators and characters', async () => {
  const text = String.raw`void kernel(int *a) {
    /** clang keeps such a comment, and an attribute, among the members. */
    enum { ZERO, ONE };
    enum __attribute__((packed)) { NONE, SOME, MANY };
    a[0] = ONE, a[1] = MANY, a[2] = u'a', a[3] = '\xff\xff\xff\xff';
  }`;
  const { files } = await splitFunction({
    files: [{ name: 'main.c', text }],
    flags: '',
    file: 'main.c',
    function: 'kernel',
    options: { unroll: 1, threads: 1, doubleBuffer: false },
  });
  for (const code of [files[0].text, (await parallelize(text, 1, 'flags')).text]) {
    const values = [...code.matchAll(/\ba[_[]\d]? = ([^,;]+)/g)].map(([, value]) => value);
    expect(values).toEqual(['1', '2', '97', '-1']);
  }
});
