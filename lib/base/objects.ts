/**
 * Like `{ ...base, ...more }`, for code that runs for each file. Where that syntax adds a property, Node 20
 * makes a new hidden class every time, which fills the old heap and slows each function that meets the object.
 */
export function extended<Base extends object, More extends object>(
  base: Base,
  more: More,
): Base & More {
  return Object.assign({}, base, more);
}
