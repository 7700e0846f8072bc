import { parseExpressionAt, type AnyNode } from 'acorn';

/**
 * Whether an instance of the class, just made, can be replaced by a copy of its fields with nothing the wiser:
 * its construction lets `this` go nowhere, and it has no private names. Whatever is unclear counts as no.
 */
export function isSelfContained(source: string, accessors: readonly PropertyKey[]): boolean {
  let root: AnyNode;
  try {
    root = parseExpressionAt(source, 0, { ecmaVersion: 'latest' });
  } catch {
    return false;
  }
  const isPlainField = (ancestors: readonly AnyNode[]): boolean => {
    const [member, user] = [ancestors.at(-1)!, ancestors.at(-2)!];
    if (member.type !== 'MemberExpression' || member.computed || member.optional) return false;
    if (member.property.type !== 'Identifier' || accessors.includes(member.property.name)) return false;
    const isCalled =
      user.type === 'TaggedTemplateExpression' || (user.type === 'CallExpression' && user.callee === member);
    return !isCalled && ancestors.every(({ type }) => type !== 'ArrowFunctionExpression');
  };
  const isHarmless = (node: AnyNode, ancestors: readonly AnyNode[]): boolean => {
    if (node.type === 'PrivateIdentifier') return false;
    if (node.type === 'Identifier') return !['eval', 'prototype', 'getPrototypeOf', '__proto__'].includes(node.name);
    const part = ancestors[2];
    if (part?.type === 'MethodDefinition' && part.kind !== 'constructor') return true;
    if (node.type === 'ThisExpression') return isPlainField(ancestors);
    if (node.type === 'Super') return ancestors.at(-1)!.type === 'CallExpression';
    return node.type !== 'ReturnStatement' || !node.argument;
  };
  return root.type === 'ClassExpression' && everyNode(root, isHarmless);
}

function everyNode(
  node: AnyNode,
  test: (node: AnyNode, ancestors: readonly AnyNode[]) => boolean,
  ancestors: readonly AnyNode[] = [],
): boolean {
  const children = Object.values(node)
    .flat()
    .filter((child): child is AnyNode => typeof child?.type === 'string');
  return test(node, ancestors) && children.every((child) => everyNode(child, test, [...ancestors, node]));
}
