/** The names in a piece of code. */
const namesIn = (node, source) => source.getText(node).match(/[\w$]+/g) ?? [];

/** What an assignment changes: `b` for `a.b[i]`. */
function changedBy(target) {
  if (target.type !== 'MemberExpression') return target.name;
  return target.computed ? changedBy(target.object) : target.property.name;
}

/** An ESLint rule. It allows `[a, b] = [x, y]` only where one at a time would give another result, as in a swap. */
export const noTupleAssignment = {
  create: (context) => ({
    "AssignmentExpression[left.type='ArrayPattern'][right.type='ArrayExpression']"(node) {
      const isSimultaneous = node.left.elements.some((target, index) =>
        node.right.elements
          .slice(index + 1)
          .some((value) => namesIn(value, context.sourceCode).includes(changedBy(target))),
      );
      if (!isSimultaneous) context.report({ node, message: 'Assign each on a line of its own.' });
    },
  }),
};
