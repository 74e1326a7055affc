import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test('no two types in the source have the same name', () => {
  const files = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
  const homes = new Map();
  for (const file of files) {
    const text = readFileSync(`src/${file}`, 'utf8');
    for (const [, name] of text.matchAll(/^(?:export )?(?:abstract )?(?:interface|type|class|enum) (\w+)/gm))
      homes.set(name, new Set(homes.get(name)).add(file));
  }
  const shared = [...homes].filter(([, where]) => where.size > 1);
  expect(homes.size).toBeGreaterThan(500);
  expect(shared.map(([name, where]) => `${name}: ${[...where].join(', ')}`)).toEqual([]);
});
