import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkTypes } from '../../src/scenario/link-types.js';
import { unitConversion } from '../../src/units/index.js';

const port = (name, unit) => (typeof unit === 'string' ? { name, unit } : { name, ...unit });
const between = (from, to, warn?) => unitConversion(port('out', from), port('in', to), warn);

describe('units', () => {
  test.each([
    [20, 'degC', 293.15, 'K'],
    [20, '°C', 68, '°F'],
    [-40, 'deg F', -40, '℃'],
    [20, 'degrees Celsius', 293.15, 'kelvin'],
    [20, 'C', 293.15, 'K'],
    [68, 'F', 20, 'C'],
    [7200, 'C', 2, 'A.h'],
    [10, 'delta_degC', 10, 'K'],
    [10, 'ΔK', 18, 'degF'],
    [1, 'degC/min', 60, 'K/h'],
    [36, 'km/h', 10, 'm/s'],
    [60, 'mph', 26.8224, 'm.s-1'],
    [2, 'meters per second', 7.2, 'kph'],
    [1.5, 'kW', 1500, 'W'],
    [1, 'MW', 1e9, 'mW'],
    [1, 'kW.h', 3.6, 'MJ'],
    [1, 'KWH', 3.6e6, 'N·m'],
    [1, 'm/s²', 100, 'cm/s^2'],
    [1, 'g', 9.80665, 'm/s2'],
    [1, 'g', 0.001, 'kg'],
    [60, 'rpm', 2 * Math.PI, 'rad/s'],
    [180, '°', Math.PI, 'rad'],
    [50, 'Hz', 3000, '1/min'],
    [50, '%', 0.5, '1'],
    [1, 'bar', 1000, 'hPa'],
    [1, 'psi', 6894.757293168, 'Pa'],
    [3.6, 'm³/h', 1, 'l/s'],
    [4.2, 'kJ/kg K', 4200, 'J/(kg.K)'],
    [1, 'kW/m2K', 1000, 'W.m-2.K-1'],
    [1, 'W/mK', 0.001, 'kW/(m.K)'],
    [1, 'kΩ', 1000, 'Ohm'],
    [5, 'µs', 0.005, 'ms'],
    [2, 'Hours', 120, 'min'],
    [1, 'MB/s', 8000, 'kbps'],
    [5, 'l/100km', 0.05, 'l/km'],
    [80, 'EUR/MWh', 0.08, 'EUR/kWh'],
    [80, '€/MWh', 8, 'ct/kWh'],
    [8, 'c€/kWh', 80, 'EUR/MWh'],
    [80, '$/MW.h', 0.08, 'USD/(kW.h)'],
    [2, 'kEUR/h', 48000, '€/d'],
    [3, '1000 SEK', 3000, 'SEK'],
    [3.6, 'XYZ/GJ', 0.01296, 'XYZ/kWh'],
    [7200, 'veh/h', 2, 'veh/s'],
    [2, 'kWh/person', 2000, 'Wh/person'],
    [400, 'gCO2/kWh', 0.4, 't CO2/MWh'],
    [1, 'kg_CO2eq', 1000, 'g CO2eq'],
    [2, 'kWh_th', 7.2, 'MJ_th'],
    [3600, 'Nm3/h', 1, 'Nm3/s'],
    [2, 'Mvar', 2000, 'kVAr'],
    [2, 'kVA', 2000, 'VA'],
    [1, 'kvarh', 3.6e6, 'var.s'],
    [1, 'MiB', 8388608, 'bit'],
  ])('%d %s is %d %s', (sent, from, received, to) => {
    const { scale, offset } = between(from, to, expect.unreachable) ?? { scale: 1, offset: 0 };
    expect((scale * sent + offset) / received).toBeCloseTo(1, 12);
  });

  test('round factors come out round', () => {
    expect(between('degC', 'degF')).toEqual({ scale: 1.8, offset: 32 });
    expect(between('l', 'cm3')).toEqual({ scale: 1000, offset: 0 });
  });

  test.each([
    ['N.m', 'J'],
    ['°C', 'degC'],
    ['widgets', 'widgets'],
    ['', 'K'],
    ['-', '%'],
    ['1/s', 'rad/s'],
  ])('"%s" passes to "%s" unchanged and with no warning', (from, to) => {
    expect(between(from, to, expect.unreachable)).toBeUndefined();
  });

  test("a model's own definition comes before the text", () => {
    expect(between({ unit: 'gal', baseUnit: { m: 3, factor: 0.00454609 } }, 'l')).toEqual({
      scale: 4.54609,
      offset: 0,
    });
    expect(between({ unit: 'degC', baseUnit: { K: 1, offset: 0 } }, 'degF')).toEqual({ scale: 1.8, offset: 0 });
    expect(between({ unit: 'rpm', baseUnit: { s: -1, factor: Math.PI / 30 } }, 'rad/s').scale).toBe(Math.PI / 30);
    expect(between({ unit: 'kW', baseUnit: {} }, 'W')).toEqual({ scale: 1000, offset: 0 });
  });

  test('different quantities are refused', () => {
    expect(() => between('kW', 'kWh')).toThrow('"out" is in kW and "in" in kWh, which are units of different');
    expect(() => between('m', '1')).toThrow('(m against 1)');
  });

  test.each([
    ['Hz', 'rad/s'],
    ['rpm', '1/min'],
  ])('%s against %s is refused as ambiguous', (from, to) => {
    expect(() => between(from, to)).toThrow('a factor of 2π');
  });

  test('an unknown unit passes with a warning', () => {
    const warnings = [];
    expect(between('pu', 'V', (message) => warnings.push(message))).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining('the unit pu is not known')]);
  });

  test.each([
    ['kvar', 'kW', undefined, 'reactive power'],
    ['kVA', 'W', 1000, 'apparent power'],
    ['VA', 'var', undefined, 'power'],
    ['kvarh', 'kWh', undefined, 'reactive power'],
    ['EUR/Mvarh', 'EUR/MWh', undefined, 'reactive power'],
    [{ unit: 'var', baseUnit: { kg: 1, m: 2, s: -3 } }, 'W', undefined, 'reactive power'],
    ['B', '1', 8, 'data'],
    ['EUR/MWh', 'USD/kWh', undefined, 'from EUR to USD'],
    ['EUR/MWh', 'EUR/kW', undefined, 'different quantities'],
    ['EUR/MWh', '1/kWh', undefined, 'different quantities'],
    ['cars/h', 'trucks/s', undefined, 'the unit cars is not known'],
    ['kW_th', 'W_el', undefined, 'not known'],
    ['km_h', 'm_s', undefined, 'not known'],
    ['dB', '1', undefined, 'dB is not known'],
    ['dBm/Hz', 'dBm/MHz', undefined, 'not known'],
    ['pH', 'H', undefined, 'not known'],
    ['PS', 'kW', undefined, 'not known'],
    ['ct', 'kg', undefined, 'different quantities'],
    ['square m', 'square cm', undefined, 'not known'],
    ['degC dry', 'K dry', undefined, 'not known'],
    ['Nm3/h', 'm3/s', undefined, 'not known'],
  ])('%j against %s is told', (from, to, scale, message) => {
    const warnings = [];
    expect(between(from, to, (text) => warnings.push(text))?.scale).toBe(scale);
    expect(warnings).toEqual([expect.stringContaining(message)]);
    expect(warnings[0]).toContain('convert: false');
  });

  test('no offset applies if either end is a difference', () => {
    const kelvin = { unit: 'K', baseUnit: { K: 1 }, relative: true };
    expect(between(kelvin, 'degC')).toBeUndefined();
    expect(between({ unit: 'degC', baseUnit: {}, relative: true }, 'K')).toBeUndefined();
    expect(between('degF', kelvin)).toEqual({ scale: 5 / 9, offset: 0 });
  });

  test('any text is converted, passed or refused as input', () => {
    const text = fc.string({ unit: fc.constantFrom(...'mskKW°C/.()^-209 e%€_') });
    const property = fc.property(text, text, (from, to) => {
      try {
        const { scale, offset } = between(from, to) ?? { scale: 1, offset: 0 };
        return Number.isFinite(scale) && scale > 0 && Number.isFinite(offset);
      } catch (error) {
        return error.name === 'InputError';
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe('types', () => {
  const link = (from, to, continuous = false) =>
    checkTypes({ name: 'out', type: from, continuous }, { name: 'in', type: to });

  test.each([
    ['integer', 'number'],
    ['number', 'integer'],
    ['signal', 'number'],
    ['integer', 'signal'],
    [undefined, 'boolean'],
    ['record', undefined],
  ])('%s links to %s', (from, to) => expect(() => link(from, to)).not.toThrow());

  test('others are refused', () => {
    expect(() => link('string', 'number')).toThrow('"out" sends a string, but "in" takes a number');
    expect(() => link('number', 'boolean')).toThrow('takes a boolean');
    expect(() => link('signal', 'list')).toThrow('takes a list');
    expect(() => link('number', 'integer', true)).toThrow('sends a continuous number, but "in" takes an integer');
  });
});
