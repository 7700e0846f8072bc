// A model's modelDescription.xml.
const escape = (value) => String(value).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** The lines of one element. */
function element(tag, attributes, children = []) {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const opening = tag + given.map(([name, value]) => ` ${name}="${escape(value)}"`).join('');
  const inside = children.flat().map((line) => `  ${line}`);
  return inside.length > 0 ? [`<${opening}>`, ...inside, `</${tag}>`] : [`<${opening}/>`];
}

const section = (tag, children) => (children.length > 0 ? element(tag, {}, children) : []);

export function modelDescription(model) {
  const { variables, dependencies } = model;

  /** The 1-based indices of a variable, or of all elements of an array. */
  function indices(wanted) {
    const found = variables.filter((v) => v.name === wanted || v.field === wanted);
    if (found.length === 0) throw new Error(`${model.name}.fmu.yaml: "${wanted}" is no variable`);
    return found.map((v) => v.reference + 1);
  }

  function scalarVariable(v) {
    const { name, reference: valueReference, description, causality, variability, start, unit, min, max, nominal } = v;
    const initial = start !== undefined && causality !== 'input' ? 'exact' : undefined;
    const derivative = v.derivativeOf && indices(v.derivativeOf)[0];
    return element('ScalarVariable', { name, valueReference, description, causality, variability, initial }, [
      element(v.type[0].toUpperCase() + v.type.slice(1), { start, unit, min, max, nominal, derivative }),
    ]);
  }

  function dependent(v) {
    const knowns = dependencies[v.name]?.flatMap(indices).sort((a, b) => a - b);
    return element('Unknown', { index: v.reference + 1, dependencies: knowns?.join(' ') });
  }

  Object.keys(dependencies).forEach(indices);
  const unitNames = new Set(variables.flatMap((v) => v.unit ?? []));
  const unit = (name) => element('Unit', { name }, model.units[name] ? [element('BaseUnit', model.units[name])] : []);
  const offer = (tag, capabilities) =>
    capabilities ? element(tag, { modelIdentifier: model.name.replace(/\W/g, '_'), ...capabilities }) : [];
  const isCalculated = (v) => v.start === undefined && (v.causality === 'output' || v.state || v.derivativeOf);
  const root = {
    fmiVersion: '2.0',
    modelName: model.name,
    guid: model.guid,
    description: model.description,
    generationTool: 'simgate fmu-kit',
    variableNamingConvention: 'structured',
    numberOfEventIndicators: model.indicators,
  };
  const lines = element('fmiModelDescription', root, [
    offer('ModelExchange', model.modelExchange),
    offer('CoSimulation', model.coSimulation),
    section('UnitDefinitions', [...unitNames].map(unit)),
    model.experiment ? element('DefaultExperiment', model.experiment) : [],
    section('ModelVariables', variables.map(scalarVariable)),
    element('ModelStructure', {}, [
      section('Outputs', variables.filter((v) => v.causality === 'output').map(dependent)),
      section('Derivatives', variables.filter((v) => v.derivativeOf).map(dependent)),
      section(
        'InitialUnknowns',
        variables.filter(isCalculated).map((v) => element('Unknown', { index: v.reference + 1 })),
      ),
    ]),
  ]);
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...lines, ''].join('\n');
}
