import type { UnitInstance } from '../../plugins/units/unit.js';
import type { Description } from '../../recipe.js';
import type { Picked } from '../pick/picked.js';

const DEMO_AUTHOR = 'dotscr';

/** The words for a clip. A demo clip is our own work, and must not pass for the publisher's. */
export function describe(
  { unit, module, image }: Picked,
  instance: UnitInstance,
  settings: string,
): Description {
  const demo = image.kind === 'demo';
  const name = demo
    ? `${unit.fullname} (${unit.demoOnly ? 'demo, on a re-creation of the desktop' : 're-creation'})`
    : unit.fullname;
  const author = demo ? DEMO_AUTHOR : unit.author;
  const detail = String(instance.detail?.() ?? settings).trim() || '(none)';
  const title = unit.modules.length > 1 ? `${module.name}, from ${name}` : name;
  return {
    caption: `Name: ${name}\nAuthor: ${author}\nSettings: ${detail}`,
    followup: String(instance.followup?.() ?? '') || null,
    altText:
      `Screen recording of the ${demo ? '' : 'Windows 3.1 '}screensaver ${title}, by ${author}, ` +
      `${instance.sound ? 'with sound' : 'silent'}. Settings: ${detail}`,
    sensitive: Boolean(instance.sensitive),
    warning: null,
  };
}
