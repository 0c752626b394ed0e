// Small helpers for the text of messages.
/** `1 file`, `2 files`. */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

const CONTROLS: Readonly<Record<string, string>> = { '\r': 'r', '\n': 'n', '\t': 't' };

/** Text as one word for a shell, for the corrected command in a message. */
export function shellQuote(text: string): string {
  // A line end in plain quotes would break the message in two, and a CR could not be seen at all.
  if (/[\r\n\t]/.test(text))
    return `$'${text.replace(/[\r\n\t\\']/g, (special) => `\\${CONTROLS[special] ?? special}`)}'`;
  return /^[\w./@%+=:,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

export function formatBytes(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${UNITS[power]}`;
}
