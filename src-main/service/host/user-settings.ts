import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { THEMES } from '@core/workbench/api';
import { writeWhole } from './host-files';

const schema = z.object({
  theme: z.enum(THEMES).catch('system'),
  /** Project paths, the last opened first. */
  recent: z.array(z.string()).catch([]),
});

type Values = z.infer<typeof schema>;

/** The few preferences that belong to a user and not to a project. */
export class UserSettings {
  values: Values;
  private readonly path: string;

  constructor(folder: string) {
    this.path = join(folder, 'settings.json');
    try {
      this.values = schema.parse(JSON.parse(readFileSync(this.path, 'utf8')));
    } catch {
      this.values = schema.parse({});
    }
  }

  update(changes: Partial<Values>): void {
    this.values = { ...this.values, ...changes };
    try {
      writeWhole(this.path, JSON.stringify(this.values, undefined, 2));
    } catch {
      // A preference that cannot be kept is no reason to refuse the user's work.
    }
  }
}
