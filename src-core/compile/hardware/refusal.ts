import { InputError } from '../../common/errors';

export interface Place {
  file: string;
  line: number;
}

/** Source that cannot become hardware. The message has the form of a compiler's. */
export class Refusal extends InputError {
  constructor(place: Place, reason: string) {
    super(`${place.file}:${place.line}:1: error: ${reason}`);
  }
}
