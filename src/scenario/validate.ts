import type * as z from 'zod';
import type { OptionsSchema } from '../protocol/definition.js';
import { InputError, suggest, type KeyPath } from '../protocol/errors.js';

type Issue = z.core.$ZodIssue;

interface StandardResult {
  value?: unknown;
  issues?: { message: string; path?: (string | number | { key: string | number })[] }[];
}

const KINDS: Record<string, string> = {
  object: 'a mapping',
  record: 'a mapping',
  array: 'a list',
  tuple: 'a list',
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
};

/** The checked data, or an InputError with the key of the most telling fault. */
export function validate<T>(schema: OptionsSchema<T>, data: unknown, furtherKeys: readonly string[] = []): T {
  if ('_zod' in schema && 'safeParse' in schema) return validateWithZod(schema as z.ZodType<T>, data, furtherKeys);
  const { value, issues } = schema['~standard'].validate(data) as StandardResult;
  if (!issues) return value as T;
  const key = (issues[0].path ?? []).map((step) => (typeof step === 'object' ? step.key : step));
  throw new InputError(`${subject(key)}${issues[0].message}`, { key });
}

function validateWithZod<T>(schema: z.ZodType<T>, data: unknown, furtherKeys: readonly string[]): T {
  // Only an issue in the making knows its schema, so the valid keys are kept under its message.
  const validKeys: string[][] = [];
  const result = schema.safeParse(data, {
    error: (issue) => {
      if (issue.code === 'unrecognized_keys')
        return String(validKeys.push(Object.keys((issue.inst as z.ZodObject).shape ?? {})) - 1);
      return issue.code === 'invalid_type' ? `expected ${KINDS[issue.expected] ?? issue.expected}` : undefined;
    },
  });
  if (result.success) return result.data;

  const issue = mostTelling(result.error.issues);
  const key = issue.path as KeyPath;
  if (issue.code === 'unrecognized_keys') {
    const choices = [...(validKeys[Number(issue.message)] ?? []), ...(key.length === 0 ? furtherKeys : [])];
    throw new InputError(`unknown key "${issue.keys[0]}"`, {
      key: [...key, issue.keys[0]],
      hint: suggest(issue.keys[0], choices),
    });
  }
  const found = key.reduce<unknown>((parent, step) => (parent as Record<string, unknown> | undefined)?.[step], data);
  if (found === undefined && key.length > 0) throw new InputError(`"${key.at(-1)}" is missing`, { key });
  if (issue.code === 'invalid_value' && typeof found === 'string') {
    throw new InputError(`unknown ${key.at(-1)} "${found}"`, { key, hint: suggest(found, issue.values.map(String)) });
  }
  const hint = /^[+-]?\d+,\d+$/.test(String(found)) ? 'Write decimals with a point.' : undefined;
  const message = issue.message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
  throw new InputError(`${subject(key)}${message}${describeFound(found)}`, { key, hint });
}

/** A misspelt key also makes a key go missing; of a union's branches, the one that got furthest was meant. */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code !== 'invalid_union') return issue;
  const misfit = (branch: Issue[]): number =>
    branch.reduce((sum, part) => sum + (part.code === 'unrecognized_keys' ? part.keys.length : 1), 0);
  const [branch] = issue.errors
    .filter((branch) => branch.some(({ path, code }) => path.length > 0 || code === 'unrecognized_keys'))
    .sort((a, b) => misfit(a) - misfit(b));
  if (!branch) return issue;
  const inner = mostTelling(branch);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

function subject(key: KeyPath): string {
  const name = key.findLast((step) => typeof step === 'string');
  return name === undefined ? '' : `${name}: `;
}

function describeFound(found: unknown): string {
  if (found === null || found === undefined) return ', found nothing';
  if (typeof found === 'object' || typeof found === 'function') return '';
  return `, found ${typeof found === 'string' ? JSON.stringify(found.slice(0, 60)) : String(found)}`;
}
