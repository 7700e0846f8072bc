import type { InitContext, Plugin } from '../../protocol/plugin.js';
import type { Value } from '../../protocol/values.js';

/** Finds the parameters that a model in JavaScript never looks at, as it would one that is misspelt. */
export class UnreadParameters {
  private readonly names: Set<string>;

  constructor(parameters: Record<string, Value>) {
    this.names = new Set(Object.keys(parameters));
  }

  /** Each field turns plain again when it is first read. A Proxy would stay slow, and could not be cloned. */
  watch(parameters: Record<string, Value>): void {
    for (const name of this.names) {
      const given = parameters[name];
      const plain = (value: Value): Value => {
        Reflect.defineProperty(parameters, name, { value, writable: true });
        return value;
      };
      const get = (): Value => {
        this.names.delete(name);
        return plain(given);
      };
      Object.defineProperty(parameters, name, { get, set: plain });
    }
  }

  /** Watches what `init` gets, too. A model may keep its parameters for later, so it is told only after a run. */
  follow(plugin: Plugin): Plugin {
    if (this.names.size === 0 || !Object.isExtensible(plugin)) return plugin;
    const { init } = plugin;
    plugin.init = async (context) => {
      this.watch(context.parameters);
      const description = await init.call(plugin, context);
      if (this.names.size > 0) this.tellOnClose(plugin, context);
      return description;
    };
    return plugin;
  }

  private tellOnClose(plugin: Plugin, { warn }: InitContext): void {
    const { getNextInternalEventTime, close } = plugin;
    let hasRun = false;
    plugin.getNextInternalEventTime = () => {
      hasRun = true;
      plugin.getNextInternalEventTime = getNextInternalEventTime;
      return plugin.getNextInternalEventTime();
    };
    plugin.close = async () => {
      await close?.call(plugin);
      if (hasRun) for (const name of this.names) warn(`it did not read the parameter "${name}"`);
    };
  }
}
