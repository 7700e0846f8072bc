/** The spellings of a unit, its size, and the unit in which that size is given. */
export type Definition = [spellings: string, size: number, unit: string, offset?: number];

export const PREFIXES: Record<string, number> = {
  ...{ P: 1e15, T: 1e12, G: 1e9, M: 1e6, k: 1e3, h: 100, da: 10 },
  ...{ d: 0.1, c: 0.01, m: 1e-3, u: 1e-6, μ: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 },
};

export const PREFIX_WORDS: Record<string, number> = {
  ...{ giga: 1e9, mega: 1e6, kilo: 1e3, hecto: 100 },
  ...{ centi: 0.01, milli: 1e-3, micro: 1e-6, nano: 1e-9 },
};

/** These take a prefix, as the base units do. */
export const METRIC: Definition[] = [
  ['g gram', 1e-3, 'kg'],
  ['meter metre', 1, 'm'],
  ['sec second', 1, 's'],
  ['amp ampere', 1, 'A'],
  ['kelvin', 1, 'K'],
  ['mole', 1, 'mol'],
  ['radian', 1, 'rad'],
  ['Hz hertz', 1, '1/s'],
  ['N newton', 1, 'kg.m/s2'],
  ['Pa pascal', 1, 'N/m2'],
  ['bar', 1e5, 'Pa'],
  ['J joule Nm Ws', 1, 'N.m'],
  ['W watt Wp', 1, 'J/s'],
  ['Wh', 3600, 'J'],
  ['VA', 1, 'W'],
  ['var VAr VAR Var', 1, 'W'],
  ['VAh', 3600, 'VA.s'],
  ['varh VArh VARh Varh', 3600, 'var.s'],
  ['eV', 1.602176634e-19, 'J'],
  ['cal', 4.184, 'J'],
  ['C coulomb As', 1, 'A.s'],
  ['Ah', 3600, 'C'],
  ['V volt', 1, 'W/A'],
  ['F farad', 1, 'C/V'],
  ['Ohm ohm Ω', 1, 'V/A'],
  ['S siemens', 1, 'A/V'],
  ['Wb weber Vs', 1, 'V.s'],
  ['T tesla', 1, 'Wb/m2'],
  ['H henry', 1, 'Wb/A'],
  ['Ns', 1, 'N.s'],
  ['l L liter litre', 1e-3, 'm3'],
  ['t tonne', 1000, 'kg'],
  ['lm lumen', 1, 'cd.rad2'],
  ['lx lux', 1, 'lm/m2'],
  ['bit', 1, '1'],
  ['B byte', 8, 'bit'],
  ['bps', 1, 'bit/s'],
];

export const OTHERS: Definition[] = [
  ['min minute', 60, 's'],
  ['h hr hrs hour', 3600, 's'],
  ['d day', 86400, 's'],
  ['week', 7, 'd'],
  ['yr year', 365.25, 'd'],
  ['°C degC celsius', 1, 'K', 273.15],
  ['°F degF fahrenheit', 5 / 9, 'K', (459.67 * 5) / 9],
  ['°K degK', 1, 'K'],
  ['°R degR degRk rankine', 5 / 9, 'K'],
  ['° deg degree', Math.PI / 180, 'rad'],
  ['rev revolution', 2 * Math.PI, 'rad'],
  ['rpm RPM', 1, 'rev/min'],
  ['sr', 1, 'rad2'],
  ['% percent pct', 0.01, '1'],
  ['‰', 1e-3, '1'],
  ['ppm', 1e-6, '1'],
  ['ppb', 1e-9, '1'],
  ['in inch', 0.0254, 'm'],
  ['ft foot feet', 0.3048, 'm'],
  ['yd yard', 0.9144, 'm'],
  ['mi mile', 1609.344, 'm'],
  ['ha hectare', 1e4, 'm2'],
  ['kph kmh kmph', 1, 'km/h'],
  ['mph', 1, 'mi/h'],
  ['kn knot', 1852, 'm/h'],
  ['lb lbm', 0.45359237, 'kg'],
  ['lbf', 9.80665, 'lb.m/s2'],
  ['psi', 1, 'lbf/in2'],
  ['atm', 101325, 'Pa'],
  ['mmHg', 133.322387415, 'Pa'],
  ['Torr', 1 / 760, 'atm'],
  ['hp', 550, 'ft.lbf/s'],
  ['Btu BTU', 1055.05585262, 'J'],
  ['gal', 231, 'in3'],
  ['gpm', 1, 'gal/min'],
  ['cfm', 1, 'ft3/min'],
  // As they are often typed.
  ['KW kw Kw', 1, 'kW'],
  ['KWh kwh Kwh KWH kWH', 1, 'kWh'],
  ['KV kv', 1, 'kV'],
  ['KVA kva', 1, 'kVA'],
  ['KVAR KVAr Kvar KVar', 1, 'kvar'],
  ['MWH Mwh', 1, 'MWh'],
  ['KB', 1, 'kB'],
  ['KiB', 2 ** 10, 'B'],
  ['MiB', 2 ** 20, 'B'],
  ['GiB', 2 ** 30, 'B'],
  ['Kg KG', 1, 'kg'],
  ['Km KM', 1, 'km'],
  ['Bar', 1, 'bar'],
  ['kgK', 1, 'kg.K'],
];

/** Units that have the dimensions of another quantity, and what they measure. */
export const KINDS = new Map([
  ['var', 'reactive power'],
  ['VA', 'apparent power'],
  ['bit', 'data'],
]);

/** A prefix and a unit by their letters, but mostly something else: decibel, pH, cent, pint, horsepower, a ΔK. */
export const NO_PREFIXED_UNITS = /^(?:[dcmuμnpf](?:B|bit|bps)|[cmuμnpfPTh]t|[pd]H|P[STVAFHC]|d[KCFTV]|[fF]l)$/;

/** No factor leads from one of these to another unit, not even inside a compound. */
export const NOT_PROPORTIONAL =
  /^(?:dB.*|Np|pH|log\d*|ln|lg|sqrt|root|rt.*|sq|square[d]?|cu|cubic|cubed?|per|inverse)$/;

/** By their codes, each with its signs. */
export const CURRENCIES: Record<string, string[]> = {
  ...{ EUR: ['€', 'euro', 'euros', 'Euro', 'Eur', 'eur'], USD: ['$', 'US$', 'usd'], GBP: ['£', 'gbp'] },
  ...Object.fromEntries(
    'JPY CNY CHF CAD AUD NZD INR BRL SEK NOK DKK PLN CZK HUF KRW ZAR MXN'.split(' ').map((code) => [code, []]),
  ),
};

/** A hundredth of whichever currency the other end has. */
export const CENT = /^(?:ct|Ct|[cC]ents?|¢)$/;
export const ANY_CURRENCY = 'cent';

/** What else a whole unit text may mean. It is taken where only this meaning fits the other end of a link. */
export const SECOND_MEANINGS = new Map([
  ['C', '°C'],
  ['F', '°F'],
  ['deg', '°C'],
  ['°', '°C'],
  ['g', '9.80665 m/s2'],
  ['kt', 'kn'],
  ['W/mK', 'W/(m.K)'],
]);
