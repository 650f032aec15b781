// The exports of one module mostly lead to the same recursive parts, and each is compiled as a program of its own. What
// comes out the same in several programs is kept once.

/** A name that a program declares, or a string, which may look like one. */
const NAME_OR_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"|\b[fk]\d+\b/g;

const renamed = (source: string, rename: (name: string) => string): string =>
  source.replace(NAME_OR_STRING, (token) => (token.startsWith('"') ? token : rename(token)));

interface Declaration {
  readonly source: string;
  /** Its source without the names. */
  readonly outline: string;
  /** The names in its source, of which the first is its own. */
  readonly names: readonly string[];
  /** The declarations of its program. */
  readonly scope: ReadonlyMap<string, Declaration>;
  /** It shares this number with those that are not known to differ from it. */
  group: number;
}

function declarationsOf(program: readonly string[]): Map<string, Declaration> {
  const scope = new Map<string, Declaration>();
  for (const source of program) {
    const names: string[] = [];
    const outline = renamed(source, (name) => {
      names.push(name);
      return "#";
    });
    scope.set(names[0], { source, outline, names, scope, group: 0 });
  }
  return scope;
}

/** Gives declarations with equal keys one group, and says how many groups that makes. */
function regroup(declarations: readonly Declaration[], keyOf: (declaration: Declaration) => string): number {
  const groups = new Map<string, number>();
  for (const [index, key] of declarations.map(keyOf).entries()) {
    if (!groups.has(key)) groups.set(key, groups.size);
    declarations[index].group = groups.get(key) as number;
  }
  return groups.size;
}

export interface Shared {
  readonly declarations: readonly string[];
  /** The new name for one that the program at an index declared. */
  readonly nameOf: (program: number, name: string) => string;
}

/**
 * Puts the `const` declarations of several programs into one scope. Two become one if they differ only in names, and
 * those names stand for declarations that become one.
 */
export function share(programs: readonly (readonly string[])[]): Shared {
  const scopes = programs.map(declarationsOf);
  const all = scopes.flatMap((scope) => [...scope.values()]);
  // Functions call each other in circles, so groups start as large as they can be, and are split until none changes.
  for (let before = 0, count = regroup(all, ({ outline }) => outline); count > before; ) {
    before = count;
    count = regroup(all, ({ names, scope }) => names.map((name) => scope.get(name)?.group).join());
  }
  const nameIn = (scope: Declaration["scope"], name: string): string => `${name[0]}${scope.get(name)?.group}`;
  const kept = new Map(all.map((declaration) => [declaration.group, declaration]));
  return {
    declarations: Array.from(kept.values(), ({ source, scope }) => renamed(source, (name) => nameIn(scope, name))),
    nameOf: (program, name) => nameIn(scopes[program], name),
  };
}
