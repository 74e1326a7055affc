/** A type that was renamed keeps its old name as an alias, which is what a released program knows it by. */
function withOldNames(report) {
  const aliases = [...report.matchAll(/^export \{ (\w+) as (\w+) \}/gm)];
  return aliases.reduce(
    (text, [, name, alias]) =>
      text
        .replaceAll(new RegExp(`\\b${name.replace(/_2$/, '')}\\b`, 'g'), alias)
        .replace(new RegExp(`^(?=(?:class|interface|type) ${alias}\\b)`, 'm'), 'export '),
    report,
  );
}

/** The lines of each declaration in a report of API Extractor, by its name. Overloads are pooled. */
function declarationsOf(report) {
  const declarations = new Map();
  let lines = [];
  for (const text of withOldNames(report).split('\n')) {
    // The extractor numbers a name that occurs twice, which says nothing about the API.
    const line = text.replace(/(\w)(_2|\$1)\b/g, '$1');
    const name = /^(?:export )?(?:class|const|function|interface|type) (\w+)/.exec(line)?.[1];
    if (name) declarations.set(name, (lines = declarations.get(name) ?? []));
    if (name || /^\s+[^\s/]/.test(line)) lines.push(line.trim());
  }
  return declarations;
}

/**
 * How a report breaks a released one: by a line that it lacks, or by a new option that must be given. A line may have
 * gained `export`, or have given way to the one that `widenings` names, as `{ declaration: { released: present } }`.
 */
export function breaches(released, current, widenings = {}) {
  const present = declarationsOf(current);
  return [...declarationsOf(released)].flatMap(([name, lines]) => {
    // No program could name it, and every signature that used it has changed too, which is reported there.
    if (!present.has(name) && !lines[0].startsWith('export ')) return [];
    const now = present.get(name) ?? [];
    const has = (line) => now.includes(line) || now.includes(`export ${line}`);
    const successors = lines.map((line) => widenings[name]?.[line]);
    const lost = lines.filter((line, index) => !has(line) && !has(successors[index]));
    const required = now.filter(
      (line) => /^(readonly )?\w+: /.test(line) && !lines.includes(line) && !successors.includes(line),
    );
    return [
      ...lost.map((line) => `${name} has lost "${line}"`),
      ...(name.endsWith('Options') ? required : []).map((line) => `${name} now requires "${line}"`),
    ];
  });
}
