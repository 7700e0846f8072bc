// Turns the expressions of `events` into closures. Nothing that a scenario says is ever run as code.
import jsep from 'jsep';
import { messageOf, RunError, suggest } from '../../../src/protocol/errors.js';
import type { Value } from '../../../src/protocol/values.js';
import type { ModelDescription, Variable } from '../../../src/fmi/index.js';
import type { FmuView } from '../public.js';
import { isArray, isContinuous, isFloat } from '../model/variables.js';
import { findVariable, type Refuse } from './find-variable.js';
import { ARITHMETIC, COMPARISONS, FUNCTIONS, marginOf, opposite } from './operators.js';

export type Evaluate<T = Value> = (fmu: FmuView) => T;

type Node = jsep.CoreExpression;

/** A truth's number is a margin: 0 or more where it holds, and nearer to 0 the nearer it is to changing. */
type Term =
  | { kind: 'truth' | 'real' | 'integer'; number: Evaluate<number>; value?: Evaluate; varies?: boolean }
  | { kind: 'other'; value: Evaluate };

const SYNTAX =
  'Expressions have variables, numbers, + - * / % **, comparisons, && || !, a ? b : c and functions such as abs.';

export class Compiler {
  private text = '';

  constructor(
    private readonly description: ModelDescription,
    private readonly refuse: Refuse,
    private readonly warn: (message: string) => void,
  ) {}

  condition(text: string): Evaluate<number> {
    return this.truth(this.parse(text));
  }

  value(text: string): Evaluate {
    return valueOf(this.parse(text));
  }

  private parse(text: string): Term {
    this.text = text;
    if (this.description.variablesByName.has(text.trim())) return this.variable(text.trim());
    let tree: jsep.Expression;
    try {
      tree = jsep(text);
    } catch (error) {
      throw this.refuse(
        `cannot read "${text}": ${messageOf(error).replace(/^./, (first) => first.toLowerCase())}`,
        SYNTAX,
      );
    }
    return this.term(tree);
  }

  private term(expression: jsep.Expression): Term {
    const node = expression as Node;
    switch (node.type) {
      case 'Literal':
        return this.literal(node.value);
      case 'UnaryExpression':
        return this.unary(node.operator, this.term(node.argument));
      case 'BinaryExpression':
        return this.binary(node.operator, this.term(node.left), this.term(node.right));
      case 'ConditionalExpression':
        return this.choice(this.truth(this.term(node.test)), this.term(node.consequent), this.term(node.alternate));
      case 'CallExpression':
        return this.call(node);
      default:
        return this.variable(this.nameOf(node));
    }
  }

  /** The text of a structured name such as car.wheel[1].w or der(x), as FMI writes it. */
  private nameOf(expression: jsep.Expression): string {
    const node = expression as Node;
    const list = (items: jsep.Expression[]): string => items.map((item) => this.nameOf(item)).join(',');
    if (node.type === 'Identifier') return node.name;
    if (node.type === 'Literal') return node.raw;
    if (node.type === 'CallExpression') return `${this.nameOf(node.callee)}(${list(node.arguments)})`;
    if (node.type !== 'MemberExpression') throw this.refuse(`cannot read "${this.text}"`, SYNTAX);
    return (
      this.nameOf(node.object) + (node.computed ? `[${this.nameOf(node.property)}]` : `.${this.nameOf(node.property)}`)
    );
  }

  private literal(value: jsep.Literal['value']): Term {
    if (typeof value === 'number') return { kind: 'real', number: () => value };
    if (typeof value === 'boolean') return { kind: 'truth', number: () => marginOf(value) };
    if (typeof value === 'string') return { kind: 'other', value: () => value };
    throw this.refuse(`cannot read "${this.text}"`, SYNTAX);
  }

  private variable(name: string): Term {
    const { variablesByName } = this.description;
    if (name === 'time') return { kind: 'real', number: (fmu) => fmu.time, varies: true };
    if (name === 'pi' && !variablesByName.has(name)) return this.literal(Math.PI);
    const [, arrayName = '', index] = /^(.+)\[(\d+)\]$/.exec(name) ?? [];
    const array = variablesByName.has(name) ? undefined : variablesByName.get(arrayName);
    if (array && isArray(array)) return scalarTerm(array, elementOf(arrayName, Number(index)));
    const variable = findVariable(this.description, name, 'get', this.refuse);
    const value: Evaluate = (fmu) => fmu.get<Value>(name);
    return isArray(variable) ? { kind: 'other', value } : scalarTerm(variable, value);
  }

  private call(node: jsep.CallExpression): Term {
    const name = this.nameOf(node.callee);
    const [first] = node.arguments as Node[];
    if (name === 'der') return this.variable(this.nameOf(node));
    if (name === 'get' && first?.type === 'Literal') return this.variable(String(first.value));
    const apply = FUNCTIONS.get(name);
    if (!apply) throw this.refuse(`there is no function "${name}"`, suggest(name, [...FUNCTIONS.keys(), 'der', 'get']));
    if (node.arguments.length !== apply.length) {
      throw this.refuse(`${name} takes ${apply.length === 1 ? 'one argument' : 'two arguments'} in "${this.text}"`);
    }
    const operands = node.arguments.map((argument) => this.number(this.term(argument)));
    return { kind: 'real', number: (fmu) => apply(...operands.map((operand) => operand(fmu))) };
  }

  private unary(operator: string, operand: Term): Term {
    if (operator !== '!') return this.binary(operator, this.literal(0), operand);
    const margin = this.truth(operand);
    return { kind: 'truth', number: (fmu) => opposite(margin(fmu)) };
  }

  private binary(operator: string, left: Term, right: Term): Term {
    if (operator === '&&' || operator === '||') {
      const [a, b, join] = [this.truth(left), this.truth(right), operator === '&&' ? Math.min : Math.max];
      return { kind: 'truth', number: (fmu) => join(a(fmu), b(fmu)) };
    }
    if (/^[=!]==?$/.test(operator)) return this.equality(operator.startsWith('='), left, right);
    const compare = COMPARISONS.get(operator);
    const apply = compare ?? ARITHMETIC.get(operator);
    if (!apply) throw this.refuse(`there is no operator ${operator} in expressions such as "${this.text}"`, SYNTAX);
    if (compare && (left.kind === 'truth' || right.kind === 'truth')) {
      throw this.refuse(`"${this.text}" compares the size of a boolean`, 'For a range, write a < x && x < b.');
    }
    const [a, b] = [this.number(left), this.number(right)];
    return { kind: compare ? 'truth' : 'real', number: (fmu) => apply(a(fmu), b(fmu)) };
  }

  private equality(wanted: boolean, left: Term, right: Term): Term {
    if (wanted && [left, right].some((side) => side.kind === 'real' && side.varies)) {
      this.warn(
        `"${this.text}" is likely to be passed over, as a continuous value is seldom exactly equal: use >= or <=`,
      );
    }
    const hasNumbers = left.kind !== 'other' && right.kind !== 'other';
    const [a, b] = [left, right].map((side) => (hasNumbers ? this.number(side) : valueOf(side)));
    return { kind: 'truth', number: (fmu) => marginOf((a(fmu) === b(fmu)) === wanted) };
  }

  private choice(margin: Evaluate<number>, yes: Term, no: Term): Term {
    const choose =
      <T>(a: Evaluate<T>, b: Evaluate<T>): Evaluate<T> =>
      (fmu) =>
        margin(fmu) >= 0 ? a(fmu) : b(fmu);
    if (yes.kind === 'other' || no.kind === 'other') return { kind: 'other', value: choose(valueOf(yes), valueOf(no)) };
    if (yes.kind === 'truth' && no.kind === 'truth') return { kind: 'truth', number: choose(yes.number, no.number) };
    return { kind: 'real', number: choose(this.number(yes), this.number(no)) };
  }

  private number(term: Term): Evaluate<number> {
    if (term.kind === 'other') throw this.refuse(`"${this.text}" calculates with something that is no number`);
    return term.kind === 'truth' ? (fmu) => Number(term.number(fmu) >= 0) : term.number;
  }

  private truth(term: Term): Evaluate<number> {
    if (term.kind === 'truth') return term.number;
    if (term.kind === 'integer') return (fmu) => marginOf(term.number(fmu) !== 0);
    throw this.refuse(`"${this.text}" needs a comparison or a boolean`, 'Write a condition such as level >= 1.');
  }
}

function valueOf(term: Term): Evaluate {
  if (term.kind === 'other') return term.value;
  return term.value ?? (term.kind === 'truth' ? (fmu) => term.number(fmu) >= 0 : term.number);
}

function scalarTerm(variable: Variable, value: Evaluate): Term {
  if (variable.type === 'String' || variable.type === 'Binary') return { kind: 'other', value };
  if (variable.type === 'Boolean') return { kind: 'truth', number: (fmu) => marginOf(value(fmu) === true) };
  const kind = isFloat(variable) ? 'real' : 'integer';
  return { kind, number: (fmu) => Number(value(fmu)), value, varies: isContinuous(variable) };
}

/** Elements count from 1, in row-major order. */
function elementOf(name: string, index: number): Evaluate {
  return (fmu) => {
    const items = fmu.get<Value[]>(name);
    if (index >= 1 && index <= items.length) return items[index - 1];
    throw new RunError(`"${name}" has the elements 1 to ${items.length}, and no element ${index}`);
  };
}
