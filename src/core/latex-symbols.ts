/** Which of users' symbols are safe to typeset. One from a file could hold any command, or be malformed. */

const greek =
  'alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta kappa lambda mu nu xi pi rho sigma tau phi ' +
  'varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega';
const letters = new Set(`${greek} ell infty star`.split(' ').map((name) => `\\${name}`));
const styles = new Set('mathrm mathcal mathbf bar hat tilde dot'.split(' ').map((name) => `\\${name}`));
const longest = 200;

/** Whether it is made of letters, groups, accents, primes and scripts, by the rules of TeX. */
export function isTypesettable(symbol: string): boolean {
  if (symbol.length > longest) return false;
  const tokens = symbol.match(/\\text\{[\p{L}\p{N} ,+-]*\}|\\[A-Za-z]+|[^ ]/gu) ?? [];
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const argument = (): boolean => {
    if (take('{')) return sequence() && take('}');
    const token = tokens[at++] ?? '';
    return letters.has(token) || /^[\p{L}\p{N},*+-]$/u.test(token);
  };
  const styled = (): boolean => {
    if (tokens[at]?.startsWith('\\text{')) return ++at > 0;
    if (styles.has(tokens[at])) at++;
    return argument();
  };
  const scripted = (): boolean => {
    if (!styled()) return false;
    for (const seen = new Set<string>(); ["'", '^', '_'].includes(tokens[at]);) {
      const place = tokens[at] === '_' ? 'below' : 'above';
      if (seen.has(place)) return false;
      seen.add(place);
      if (tokens[at] === "'") while (take("'"));
      // An accent may not be a script unless it has braces round it.
      else if (!/^\\(math|text)/.test(tokens[++at]) ? !argument() : !styled()) return false;
    }
    return true;
  };
  const sequence = (): boolean => {
    while (at < tokens.length && tokens[at] !== '}') if (!scripted()) return false;
    return true;
  };
  return tokens.length > 0 && sequence() && at === tokens.length && !/ '/.test(symbol);
}
