import { InputError, suggest } from '../../common/errors';
import { IDENTIFIER, readInteger } from '../../compile/hardware/assembly-text';
import {
  CONDITION_LR,
  LR_COUNT,
  RESERVED,
  type Operand,
  type Role,
  type SharedFile,
  type Sync,
} from './isa';

export const SYNC_FIELD = /^(rls|wait|bar)\b\s*(.*)$/i;
const FLAG_COUNT = 32;

const EXPECTED: Readonly<Record<Role, string>> = {
  register: 'an LR',
  value: 'an LR or a number',
  count: 'an LR or a number',
  stride: 'an LR or a number',
  destination: 'a register',
  source: 'a register or a number',
  block: 'a place in IR, OR, DR or AR, such as ir[lr10] or dr4',
  address: 'an address in an LR or an AR, such as (lr3) or 8(ar0)',
  flag: 'a condition flag, such as cf0',
  label: 'a label',
  target: 'a label, or an LR that holds a distance',
};

/** Reads operands, with the names that the program has given so far. */
export class OperandReader {
  readonly labels: Map<string, number> = new Map();
  private readonly names: Map<string, Operand> = new Map();

  define(name: string, operand: Operand): void {
    if (!IDENTIFIER.test(name) || RESERVED.test(name))
      throw new InputError(`"${name}" cannot be used as a name.`);
    this.names.set(name, operand);
  }

  read(role: Role, text: string): Operand {
    const operand = this.attempt(role, text);
    if (operand) return operand;
    const isLabel = role === 'label' || role === 'target';
    const known = [...(isLabel ? this.labels : this.names).keys()];
    if (IDENTIFIER.test(text) && !RESERVED.test(text) && !this.names.has(text))
      throw new InputError(
        `There is no ${isLabel ? 'label' : 'name'} "${text}". ${suggest(text, known)}`,
      );
    throw new InputError(`Expected ${EXPECTED[role]}, not "${text}".`);
  }

  /** `threads` is how many the design has. */
  readSync(text: string, threads: number): Sync {
    const [, word, list] = SYNC_FIELD.exec(text)!;
    const kind = word.toLowerCase() as Sync['kind'];
    if (!list && kind !== 'bar')
      throw new InputError(`${kind} needs the threads that it concerns, as in "${kind} t0|t1".`);
    let mask = 0;
    for (const name of list ? list.split('|').map((each) => each.trim()) : []) {
      const thread = Number(/^t(\d+)$/i.exec(name)?.[1] ?? NaN);
      if (!(thread < threads))
        throw new InputError(
          `"${name}" is not a thread. .thread has declared ${threads}, which are named from t0.`,
        );
      mask |= 2 << thread;
    }
    return { kind, mask };
  }

  private attempt(role: Role, text: string): Operand | undefined {
    const plain = this.plain(text);
    const only = (...files: Operand['file'][]): Operand | undefined =>
      plain && files.includes(plain.file) ? plain : undefined;
    const label = this.labels.has(text) ? number(this.labels.get(text)!) : undefined;
    switch (role) {
      case 'register':
        return only('lr');
      case 'count':
        if (plain?.file === 'number' && plain.index < 0)
          throw new InputError('A count cannot be negative.');
        return only('lr', 'number');
      case 'value':
      case 'stride':
        return only('lr', 'number');
      case 'destination':
        return only('lr', 'ir', 'or', 'dr', 'ar');
      case 'source':
        return plain;
      case 'block':
        return only('ir', 'or', 'dr', 'ar');
      case 'address':
        return this.address(text);
      case 'flag': {
        const flag = Number(/^cf(\d+)$/i.exec(text)?.[1] ?? NaN);
        if (/^always$/i.test(text)) return number(0);
        return flag < FLAG_COUNT ? number(2 ** flag) : undefined;
      }
      case 'label':
        return label;
      case 'target':
        return label ?? only('lr');
    }
  }

  private plain(text: string): Operand | undefined {
    if (this.names.has(text)) return this.names.get(text);
    if (/^cr$/i.test(text)) return { file: 'lr', index: CONDITION_LR };
    const value = readInteger(text);
    if (value !== undefined) return number(value);
    const [, name, digits, inside] = /^(lr|ir|or|dr|ar)(?:(\d+)|\s*\[(.+)\])$/i.exec(text) ?? [];
    const file = name?.toLowerCase() as SharedFile | 'lr' | undefined;
    if (file === 'lr' && Number(digits) >= LR_COUNT)
      throw new InputError(`There is no ${text}. The last is lr${LR_COUNT - 1}.`);
    if (file && digits) return { file, index: Number(digits) };
    if (!file || file === 'lr') return undefined;
    const operand: Operand = { file, index: 0 };
    for (const [, sign, term] of inside.matchAll(/([-+]?)\s*([^-+]+)/g)) {
      const part = this.read('value', term.trim());
      if (part.file === 'number') operand.index += sign === '-' ? -part.index : part.index;
      else if (operand.via === undefined && sign !== '-') operand.via = part.index;
      else throw new InputError(`An index is one LR plus a number, and "${inside}" is not.`);
    }
    return operand;
  }

  private address(text: string): Operand | undefined {
    const [, before = '', inside = text] = /^(.*?)\s*\(\s*(.*?)\s*\)$/.exec(text) ?? [];
    const [base, offset] = [this.read('source', inside), this.plain(before || '0')];
    if ((base.file !== 'lr' && base.file !== 'ar') || offset?.file !== 'number') return undefined;
    return { ...base, offset: offset.index };
  }
}

const number = (index: number): Operand => ({ file: 'number', index });
