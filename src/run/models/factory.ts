import { resolve } from 'node:path';
import { cachedFolder } from '../../platform/cache.js';
import { Child } from '../../platform/child.js';
import { Scratch } from '../../platform/scratch.js';
import type { Command, PluginDefinition, Setup } from '../../protocol/definition.js';
import { InputError, isInputError, RunError, suggest } from '../../protocol/errors.js';
import { isPluginClass, type Plugin } from '../../protocol/plugin.js';
import { deriveSeed } from '../../protocol/seed.js';
import type { MemberService, SystemDefinition, SystemMember } from '../../protocol/system.js';
import { copyValue, type Value } from '../../protocol/values.js';
import type { LoadTools } from '../../scenario/load.js';
import { originOfKey } from '../../scenario/origin.js';
import type { ModelPlan } from '../../scenario/plan.js';
import { builtInPlugins, loadBuiltIn } from '../../scenario/plugins.js';
import { modelKeys } from '../../scenario/schema.js';
import { validate } from '../../scenario/validate.js';
import { holdsWrittenFloat, withoutWrittenFloats } from '../../scenario/written-value.js';
import type { Messages } from '../log.js';
import { ModuleLoader } from './modules.js';
import { UnreadParameters } from './unread-parameters.js';

/** Makes the models of one run in one thread, and owns the folders and tools that making them needs. */
export class ModelFactory {
  readonly modules = new ModuleLoader((message) => this.messages.warn(message));
  private readonly scratch = new Scratch();
  private readonly sharedValues = new Map<string, Promise<unknown>>();
  private readonly tools = new Set<Child>();
  private isClosed = false;

  readonly loadTools: LoadTools = {
    peekModule: (file) => this.modules.peek(file),
    temporaryFolder: () => this.temporaryFolder(),
    warn: (message) => this.messages.warn(message),
  };

  constructor(readonly messages: Messages) {}

  async create(model: ModelPlan, seed: number): Promise<Plugin | Command> {
    const definition = await this.definitionOf(model, true);
    const setup = this.setupFor(model, seed);
    const unread = new UnreadParameters(model.parameters);
    unread.watch(setup.parameters);
    const created = await definition.create(await this.optionsOf(definition, model), setup);
    if (!isCommand(created)) return unread.follow(checkMethods(created));
    return { ...created, cwd: created.cwd ?? originOfKey(model.layers, ['command']).directory };
  }

  /** The part of a system's member that runs in this process, apart from the system. */
  async serve(model: ModelPlan, seed: number): Promise<MemberService> {
    const definition = await this.definitionOf(model);
    return definition.systems!.serve!({
      options: await this.optionsOf(definition, model),
      setup: this.setupFor(model, seed),
    });
  }

  async systemsOf(model: ModelPlan, isOwn = false): Promise<SystemDefinition<unknown> | undefined> {
    return (await this.definitionOf(model, isOwn)).systems;
  }

  async memberOf(model: ModelPlan, scenarioSeed: number): Promise<SystemMember<unknown>> {
    const options = await this.optionsOf(await this.definitionOf(model), model);
    return { options, setup: this.setupFor(model, deriveSeed(scenarioSeed, model.name)) };
  }

  temporaryFolder(): string {
    // An interrupted run does not wait for a plugin that is still being made, so that one must be stopped here.
    if (this.isClosed) throw new RunError('the run has ended');
    return this.scratch.folder();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const tool of this.tools) tool.kill();
    await Promise.all([...this.tools].map((tool) => tool.ended));
    this.scratch.dispose();
  }

  /** With `isOwn`, from a copy of the plugin's files that no other model has. */
  async definitionOf({ plugin, options, layers }: ModelPlan, isOwn = false): Promise<PluginDefinition> {
    const common = typeof plugin === 'string' ? await this.importPlugin(plugin, originOfKey(layers).directory) : plugin;
    const exported = isOwn ? await this.modules.ownCopy(common) : common;
    if (isPluginClass(exported)) {
      const [key] = Object.keys(options);
      if (key === undefined) return { create: () => this.modules.instantiate(exported) };
      throw new InputError(`unknown key "${key}"`, { key: [key], hint: suggest(key, Object.keys(modelKeys)) });
    }
    if (typeof (exported as PluginDefinition | undefined)?.create === 'function') return exported as PluginDefinition;
    const hint = 'Its default export must be the result of definePlugin, or a class that implements Plugin.';
    throw new InputError(`${typeof plugin === 'string' ? `"${plugin}"` : 'this'} is not a plugin`, {
      key: ['plugin'],
      hint,
    });
  }

  private async optionsOf({ options: schema, keepsFloats }: PluginDefinition, model: ModelPlan): Promise<unknown> {
    let { options } = model;
    for (const [key, given] of Object.entries(options)) {
      if (typeof given === 'function') options = { ...options, [key]: await this.modules.ownCopy(given) };
      else if (Array.isArray(given) && !keepsFloats && holdsWrittenFloat(given))
        options = { ...options, [key]: withoutWrittenFloats(given) };
    }
    return schema ? validate(schema, options, Object.keys(modelKeys)) : options;
  }

  private async importPlugin(name: string, directory: string): Promise<unknown> {
    const exports = builtInPlugins.includes(name)
      ? loadBuiltIn(name)
      : await this.modules.importPackage(name, directory);
    if (exports) return exports.default ?? exports;
    const hint = /^[./]/.test(name)
      ? 'A path starts from the scenario file.'
      : `${suggest(name, [...builtInPlugins, 'group'])} A package must be installed where the scenario can import it.`;
    throw new InputError(`there is no plugin "${name}"`, { key: ['plugin'], hint });
  }

  private setupFor(model: ModelPlan, seed: number): Setup {
    const { name, parameters, options, layers, timeUnit, coupling, calendar = {}, isInCycle, resultFolder } = model;
    const keyOf = (path: string): string => Object.keys(options).find((key) => options[key] === path) ?? 'plugin';
    const resolvePath = (path: string, key = keyOf(path)): string =>
      resolve(originOfKey(layers, [key]).directory, path.replaceAll('\\', '/'));
    return {
      name,
      parameters: copyValue(parameters, -1) as Record<string, Value>,
      seed,
      timeUnit,
      coupling,
      calendar,
      isInCycle,
      resultFolder,
      threads: model.threads,
      resolvePath,
      importModule: (path, key = keyOf(path)) =>
        this.modules.importFile(resolvePath(path, key)).catch((error: unknown) => {
          throw isInputError(error)
            ? new InputError(error.message, { hint: error.hint, trace: error.trace, key: [key] })
            : error;
        }),
      instantiate: (Model) => this.modules.instantiate(Model),
      temporaryFolder: () => this.temporaryFolder(),
      runTool: (command, toolOptions) => this.runTool(command, toolOptions),
      cachedFolder,
      shared: <T>(key: string, make: () => Promise<T>): Promise<T> => {
        if (!this.sharedValues.has(key)) this.sharedValues.set(key, make());
        return this.sharedValues.get(key) as Promise<T>;
      },
      inform: (message) => this.messages.log(message, name),
      warn: (message) => this.messages.warn(message, name),
    };
  }

  private async runTool(...[command, options]: Parameters<Setup['runTool']>): Promise<string> {
    let output = '';
    // A compiler that is killed leaves its own temporary files behind.
    const env = { TMPDIR: this.temporaryFolder(), ...options?.env };
    const tool = new Child(command, { cwd: options?.cwd, env, onStandardOutput: (text) => (output += text) });
    this.tools.add(tool);
    const { description, isClean, startError } = await tool.ended;
    this.tools.delete(tool);
    if (startError) throw new RunError(startError.message);
    if (!isClean) throw new RunError(`${command[0]} ${description}${tool.logTail}`);
    return output;
  }
}

export function isCommand(created: Plugin | Command): created is Command {
  return Array.isArray((created as Command | undefined)?.command) && !('init' in created);
}

const METHODS = ['init', 'getNextInternalEventTime'] as const;

/** The other three calls are missed only when they are made: a pure source never gets an input. */
function checkMethods(plugin: Plugin): Plugin {
  const missing = METHODS.find((method) => typeof plugin?.[method] !== 'function');
  if (missing)
    throw new InputError(`it has no method ${missing}`, { hint: 'A model implements the five calls of Plugin.' });
  return plugin;
}
