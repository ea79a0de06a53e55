import { fileNameOf } from '../../system/containers/paths.js';
import type { Plan } from './report.js';
import type { Input } from './source.js';

const SHOWN = 4;

/** Tells the owner what of the input was not looked at. */
export function leftOut({ sources, problems }: Input): Pick<Plan, 'changes' | 'warnings'> {
  const litter = sources.flatMap((source) => source.litter);
  const names = [
    ...new Set(litter.map((path) => (path.includes('__MACOSX') ? '__MACOSX' : fileNameOf(path)))),
  ];
  const shown = names.slice(0, SHOWN).map((name) => JSON.stringify(name));
  const more = names.length > SHOWN ? ` and ${names.length - SHOWN} more` : '';
  return {
    changes: names.length > 0 ? [`Left out ${shown.join(', ')}${more}.`] : [],
    warnings: [
      ...sources.flatMap(({ links }) =>
        links.map((link) => `Left out ${link}, which is a link or no ordinary file.`),
      ),
      ...problems.slice(0, SHOWN).map(({ error }) => `${error.message} It was left out.`),
      ...(problems.length > SHOWN ? [`${problems.length - SHOWN} more could not be unpacked either.`] : []),
    ],
  };
}
