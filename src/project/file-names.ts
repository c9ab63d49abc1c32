/** Stems that any system accepts, and that stay apart where letter case is ignored. They may come from the user. */
export function safeStems(stems: readonly string[]): string[] {
  const taken = new Set<string>();
  return stems.map((stem) => {
    const safe = stem
      .replace(/[^\p{L}\p{N}_.+-]+/gu, '_')
      .replace(/^[.-]+/, '_')
      .slice(0, 60);
    let name = safe;
    for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${safe}-${n}`;
    taken.add(name.toLowerCase());
    return name;
  });
}
