// Which system this is, and its clock.
export const IS_LINUX = process.platform === 'linux';
export const IS_MACOS = process.platform === 'darwin';
export const IS_WINDOWS = process.platform === 'win32';
export const IS_64_BIT = /64|s390x/.test(process.arch);

/** A precise clock. The global `performance` would take a millisecond to load. */
export const milliseconds = (): number => process.uptime() * 1000;
