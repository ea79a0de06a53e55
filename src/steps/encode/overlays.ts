import type { Overlay, VideoEffects } from '../../plugins/extensions/hooks.js';

const MARGIN = 'h/30';
const POSITIONS = {
  'top-left': `x=${MARGIN}:y=${MARGIN}`,
  'top-right': `x=w-tw-${MARGIN}:y=${MARGIN}`,
  'bottom-left': `x=${MARGIN}:y=h-th-${MARGIN}`,
  'bottom-right': `x=w-tw-${MARGIN}:y=h-th-${MARGIN}`,
  center: 'x=(w-tw)/2:y=(h-th)/2',
};
const STYLE = 'fontsize=h/30:line_spacing=8:fontcolor=white:box=1:boxcolor=navy:boxborderw=12';

/** The FFmpeg filters for what the `video` hooks asked for. */
export function filtersFor({ overlays, filters }: VideoEffects): string[] {
  return [...filters, ...overlays.filter(({ text }) => text.trim()).map(drawText)];
}

function drawText({ text, position = 'bottom-left', from = 0, until = 1e9 }: Overlay): string {
  const literal = escape(text.replace(/[^\P{Cc}\n]/gu, ' ').trim());
  return `drawtext=expansion=none:text=${literal}:${POSITIONS[position]}:${STYLE}:enable='between(t,${from},${until})'`;
}

/** FFmpeg unescapes twice: first the filter graph, then the filter's options. */
function escape(text: string): string {
  return text.replace(/[\\':]/g, '\\$&').replace(/[\\'[\],;]/g, '\\$&');
}
