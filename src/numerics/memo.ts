/** Remembers a pure function's results by key. Past `limit` results it forgets the oldest, so memory stays flat. */
export function memo<Args extends (string | number | boolean)[], T>(compute: (...args: Args) => T, limit = 256) {
  const results = new Map<string | number | boolean, T>();
  return (...args: Args): T => {
    const key = args.length === 1 ? args[0] : args.join();
    let result = results.get(key);
    if (result === undefined) {
      result = compute(...args);
      if (results.size >= limit) results.delete(results.keys().next().value ?? key);
      results.set(key, result);
    }
    return result;
  };
}
