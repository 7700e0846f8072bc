import type uPlot from 'uplot';
import type { Timeline } from './timeline.js';

/** Lets the mouse point at, zoom and move the time that all plots share. */
export function followPointer(chart: uPlot, timeline: Timeline): void {
  const { over } = chart;
  const timeAt = (event: MouseEvent): number => chart.posToVal(event.clientX - over.getBoundingClientRect().left, 'x');
  over.onmousemove = (event) => timeline.point(timeAt(event));
  over.onmouseleave = () => timeline.point(undefined);
  over.ondblclick = () => timeline.reset();
  over.onwheel = (event) => {
    const sideways = event.shiftKey
      ? event.deltaX || event.deltaY
      : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
    if (event.ctrlKey || event.metaKey) timeline.zoom(1.003 ** event.deltaY, timeAt(event));
    else if (sideways) timeline.pan(sideways / over.clientWidth);
    else return;
    event.preventDefault();
  };
  // uPlot tells every chart of a selection, so each clears its own and only the one that was dragged zooms.
  let isDragged = false;
  over.onmousedown = () => (isDragged = true);
  chart.hooks.setSelect = [
    () => {
      const { left, width } = chart.select;
      if (isDragged && width > 0) timeline.show(chart.posToVal(left, 'x'), chart.posToVal(left + width, 'x'));
      isDragged = false;
      chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    },
  ];
}
