export function printHeading(cells) {
  console.log();
  printRow(cells);
  printRow(cells.map(() => '---'));
}

export function printRow(cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

export function megabytes(bytes) {
  return `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;
}

export const seconds = (time) => `${time.toFixed(1)} s`;
export const decibels = (value) => `${value.toFixed(1)} dB`;
