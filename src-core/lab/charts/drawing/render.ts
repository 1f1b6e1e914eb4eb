import { BarChart, CustomChart, HeatmapChart, LineChart, ScatterChart } from 'echarts/charts';
import {
  GraphicComponent,
  GridComponent,
  LegendComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
} from 'echarts/components';
import { init, use } from 'echarts/core';
import { LabelLayout } from 'echarts/features';
import { SVGRenderer } from 'echarts/renderers';
import type { Figure } from '../../../common/figure';
import type { Picture } from '../../../common/picture';
import { drawFigure } from './option';
import type { FigureStyle } from './style';

use([BarChart, CustomChart, HeatmapChart, LineChart, ScatterChart, LabelLayout, SVGRenderer]);
use([
  GraphicComponent,
  GridComponent,
  LegendComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
]);

export { init as createChart };

export const PRINT_WIDTH = 760;

/** Draws a figure without a page, on white. */
export function renderFigure(
  figure: Figure,
  look: Pick<FigureStyle, 'patterns' | 'captioned'>,
): Picture {
  const width = PRINT_WIDTH;
  const { option, height } = drawFigure(figure, { ...look, width, dark: false });
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption(option);
    // The style sheet holds only hover effects, and XML allows no control characters.
    const svg = chart
      .renderToSVGString()
      .replace(/<style[^]*?<\/style>/, '')
      .replace(/(?![\t\n])\p{Cc}/gu, '');
    return { svg, width, height };
  } finally {
    chart.dispose();
  }
}
