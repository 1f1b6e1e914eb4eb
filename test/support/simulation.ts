import { CATALOGUE } from '@core/catalogue';
import { simulate as simulateWith } from '@core/machine/system/simulation';

export const simulate = (input) => simulateWith(CATALOGUE, input);
