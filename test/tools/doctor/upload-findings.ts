import { logged } from '../../support/sandbox.js';

/** What `doctor --upload` finds, by name, with its exit code and its log. */
export async function doctor(box, env) {
  const result = await box.dotscr(['doctor', '--upload', '--json'], env);
  const findings = JSON.parse(result.stdout).map(({ name, status, detail }) => [
    name,
    `${status}: ${detail}`,
  ]);
  return { exitCode: result.exitCode, log: logged(result, 30), ...Object.fromEntries(findings) };
}
