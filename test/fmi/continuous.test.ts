import { expect, test } from 'vitest';
import { parseDescription } from '../../src/fmi/description/parse.js';
import { withContinuous } from '../../src/fmi/index.js';

const description = parseDescription(
  Buffer.from(`<fmiModelDescription fmiVersion="3.0" instantiationToken="t"><ModelVariables>
    <Float64 name="force" valueReference="1" causality="input" variability="discrete" start="0"/>
    <Float32 name="speed" valueReference="2" causality="output" variability="discrete"><Alias name="v"/></Float32>
    <Int32 name="gear" valueReference="3" causality="input" start="0"/>
    <Clock name="tick" valueReference="4" causality="input" intervalVariability="triggered"/>
    <Float64 name="sample" valueReference="5" causality="output" variability="discrete" clocks="4"/>
    <Float64 name="mass" valueReference="6" causality="parameter" variability="tunable" start="1"/>
  </ModelVariables><ModelStructure><Output valueReference="2" dependencies="1"/></ModelStructure></fmiModelDescription>`),
);
const continuous = ({ variables }) => variables.filter((v) => v.variability === 'continuous').map((v) => v.name);

test('named ports become continuous with their aliases, in a copy', () => {
  expect(continuous(withContinuous(description, ['v']))).toEqual(['speed', 'v']);
  expect(continuous(withContinuous(description, true))).toEqual(['force', 'speed', 'v']);
  expect(continuous(description)).toEqual([]);
});

test('the copy refers only to its own variables', () => {
  const { variablesByName, outputs } = withContinuous(description, true);
  const v = Object.fromEntries(variablesByName);
  expect(outputs[0].variable).toBe(v.speed);
  expect(outputs[0].dependencies[0]).toBe(v.force);
  expect(v.v.aliasOf).toBe(v.speed);
  expect(v.sample.clocks[0]).toBe(v.tick);
});

test.for([
  ['forse', 'the FMU has no variable "forse"'],
  ['gear', 'its type is Int32'],
  ['sample', 'it belongs to a clock'],
  ['mass', 'it is no input or output'],
])('%s is refused', ([name, reason]) => {
  expect(() => withContinuous(description, ['speed', name])).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(reason),
      key: ['continuous', 1],
      hint: expect.stringContaining('force'),
    }),
  );
});
