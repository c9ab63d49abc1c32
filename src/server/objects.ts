/**
 * How a request names a project's posterior, a simulation or a result. The client keeps the recipe and the server only
 * a cache of what it has made from recipes. So an object outlives a server, and can be pickled into another process.
 */
export interface Reference<Recipe> {
  /** A hash of the recipe. */
  key: string;
  recipe?: Recipe;
}

/** Asks the client to send the request again, with the recipe. */
export class Missing extends Error {}

const MOST_KEPT = 16;

/** Gives a function that finds or makes the object behind a reference. The least recently used are forgotten. */
export function cacheOf<Recipe, Made>(make: (recipe: Recipe) => Made | Promise<Made>) {
  const kept = new Map<string, Made>();
  return async ({ key, recipe }: Reference<Recipe>): Promise<Made> => {
    let made = kept.get(key);
    if (made === undefined) {
      if (recipe === undefined) throw new Missing();
      made = await make(recipe);
    }
    kept.delete(key);
    kept.set(key, made);
    if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
    return made;
  };
}
