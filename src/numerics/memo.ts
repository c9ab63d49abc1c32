type Key = string | number;

interface Node<T> {
  next?: Map<Key, Node<T>>;
  result?: T;
}

/** Remembers a pure function's results by key. Past `limit` results it forgets them all, so memory stays flat. */
export function memo<Args extends Key[], T>(compute: (...args: Args) => T, limit = 256) {
  // A tree of maps, a level for each argument: joining numbers into one string key costs more than most lookups.
  let root: Node<T> = {};
  let count = 0;
  return (...args: Args): T => {
    let node = root;
    for (let i = 0; i < args.length; i++) {
      node.next ??= new Map();
      let child = node.next.get(args[i]);
      if (!child) node.next.set(args[i], (child = {}));
      node = child;
    }
    if (node.result === undefined) {
      node.result = compute(...args);
      if (++count > limit) [root, count] = [{}, 0];
    }
    return node.result;
  };
}
