import { formatMoment, parseMoment, secondsBetween } from '../calendar/index.js';
import type { FirstDate } from '../protocol/calendar.js';
import type { ModelPlan, Plan } from '../scenario/plan.js';
import { builtInPlugins } from '../scenario/plugins.js';
import type { ModelFactory } from './models/factory.js';

/** Gives all models one calendar, before they are placed. With no date in `start`, the earliest dated input is time 0. */
export async function settleCalendar(plan: Plan, factory: ModelFactory): Promise<void> {
  for (const model of plan.models) model.calendar = plan.calendar;
  plan.calendar.start ??= earliest(await firstDates(plan, factory));
}

async function firstDates({ models, seed }: Plan, factory: ModelFactory): Promise<FirstDate[]> {
  const dates: FirstDate[] = [];
  const dateless = new Set<ModelPlan['plugin']>();
  for (const model of models) {
    const { plugin } = model;
    if (dateless.has(plugin)) continue;
    try {
      const definition = await factory.definitionOf(model);
      if (definition.firstDate) {
        const { options, setup } = await factory.memberOf(model, seed);
        const first = await definition.firstDate(options, setup);
        if (first && parseMoment(first.date)) dates.push(first);
      } else if (typeof plugin !== 'string' || builtInPlugins.includes(plugin)) dateless.add(plugin);
    } catch {
      // The model tells its fault when it starts, or its files are on another machine.
    }
  }
  return dates;
}

function earliest(dates: readonly FirstDate[]): string | undefined {
  const real = dates.filter(({ isTypicalYear }) => !isTypicalYear);
  const moments = (real.length > 0 ? real : dates).map(({ date }) => parseMoment(date)!);
  if (moments.length === 0) return undefined;
  // Beside a date of no known zone, only the clocks' readings compare.
  if (moments.some(({ offset }) => offset === undefined)) for (const moment of moments) delete moment.offset;
  return formatMoment(moments.reduce((first, moment) => (secondsBetween(first, moment) < 0 ? moment : first)));
}
