// Checks of our own reasoning. One that fails is a bug, and is reported as an internal error.

export class AssertionFailure extends Error {
  override readonly name = 'AssertionFailure';
}

export function assert(condition: unknown, invariant: string): asserts condition {
  if (!condition) throw new AssertionFailure(`it does not hold that ${invariant}`);
}

/** A value that the types allow to be missing, and that the surrounding code knows to be there. */
export function defined<T>(value: T | undefined | null): T {
  assert(value !== undefined && value !== null, 'the value is defined');
  return value;
}
