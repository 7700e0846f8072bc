import { basename } from 'node:path';
import type { Setup } from '../../protocol/definition.js';
import { InputError } from '../../protocol/errors.js';
import { withContinuous } from '../description/continuous.js';
import type { ModelDescription } from '../description/types.js';
import { FmuProxy } from '../remote/proxy.js';
import type { InstanceParts } from './base-instance.js';
import type { InterfaceKind } from './binary.js';
import { CoSimulationInstance } from './co-simulation.js';
import type * as api from './instance.js';
import { blamingTheFile, loaderOf, type InstanceLoader } from './load.js';
import { reporter } from './messages.js';
import { ModelExchangeInstance } from './model-exchange.js';

const INTERFACE_NAMES = { coSimulation: 'co-simulation', modelExchange: 'model exchange' };

/** Reads an FMU's description. With `callMember`, the FMU is the one that `serveFmu` has opened in another process. */
export function openFmu(
  path: string,
  host: api.FmuHost & Pick<Setup, 'callMember'>,
  options: api.OpenOptions = {},
): Promise<api.Fmu> {
  return blamingTheFile(async () => {
    const loader = host.callMember ? new FmuProxy(host.callMember) : await loaderOf(path, host, options);
    const { coSimulation, modelExchange, scheduledExecution } = loader.description;
    if (coSimulation || modelExchange)
      return new OpenFmu(
        path,
        withContinuous(loader.description, options.continuous),
        loader,
        options.snapshots === true,
      );
    const problem = scheduledExecution
      ? 'offers only Scheduled Execution, which simgate does not run'
      : 'declares no interface';
    throw new InputError(`${basename(path)} ${problem}`, { hint: 'Export it for co-simulation or model exchange.' });
  });
}

class OpenFmu implements api.Fmu {
  constructor(
    readonly path: string,
    readonly description: ModelDescription,
    private readonly loader: InstanceLoader,
    readonly takesSnapshots: boolean,
  ) {}

  instantiateCoSimulation(options: api.CoSimulationOptions): Promise<api.CoSimulation> {
    return blamingTheFile(async () => new CoSimulationInstance(await this.instantiate('coSimulation', options)));
  }

  instantiateModelExchange(options: api.InstanceOptions): Promise<api.ModelExchange> {
    return blamingTheFile(async () => new ModelExchangeInstance(await this.instantiate('modelExchange', options)));
  }

  private async instantiate(kind: InterfaceKind, { log, ...options }: api.CoSimulationOptions): Promise<InstanceParts> {
    const { description, path } = this;
    const capabilities = description[kind];
    if (!capabilities) {
      const other = kind === 'coSimulation' ? 'me' : 'cs';
      throw new InputError(`${basename(path)} does not offer ${INTERFACE_NAMES[kind]}`, {
        hint: `Use the interface "${other}".`,
      });
    }
    const { native, dispose } = await this.loader.load(kind, options, reporter(description, log));
    const takesSnapshots = this.takesSnapshots && kind === 'coSimulation';
    return { native, description, capabilities, takesSnapshots, log, dispose };
  }
}
