// One chart, drawn by Chart.js on a canvas, with a legend and its numbers as a table.
import { button, element, folded, table } from "../common/dom.js";
import { figure } from "../common/format.js";
import { annotations, colour, FLAG_HEIGHT, LABEL_HEIGHT } from "./annotations.js";
import { dateTicks } from "./ticks.js";

const TICK_WIDTH = 62;
export const MOST_NAMES = 12;
const plots = new Map();
// The labels of the plots that the user has widened, which stay so through the next answer.
const widened = new Set();

export const points = (rows, value) => rows.map((row) => ({ x: row.time, y: value(row) }));
export const extent = (rows) => [rows[0].time, rows.at(-1).time];

/**
 * spec: {label, calendar, x: [from, to], y: {title, format, ...limits}, series, marks, flags, shades, level, numbers}.
 * A series is {label, colour} and one of: `points` for a line, `lower` and `upper` for a band, `dots` (which may be `joined`), `ranges`.
 * With `names`, the x axis lists them in the place of time, and so does the tooltip unless it is given `titles`.
 * With `recent`, the axis starts there until the user widens it, and until then `whileRecent` replaces parts of the spec.
 * Nothing shows until `drawPlots`, once the elements are in the document.
 */
export function plot(spec) {
  const canvas = element("canvas", { role: "img", "aria-label": spec.label });
  plots.set(canvas, { spec });
  const key = (kind, name, label) => element("li", element(`span.key.${kind}.${name}`), label);
  const kindOf = ({ points, dash, dots }) => (points ? (dash ? "dash" : "line") : dots ? "dot" : "band");
  const keys = spec.series.filter((each) => !each.unlisted).map((each) => key(kindOf(each), each.colour, each.label));
  const flags = [...new Set(spec.flags)];
  keys.unshift(
    ...flags.map(({ symbol, ink, label }) =>
      element("li", element(`span.key.flag.${ink}`, { "aria-hidden": "true" }, symbol), label),
    ),
  );
  if (spec.level) keys.push(key("dash", "ink", spec.level.label));
  if (spec.shades?.length) keys.push(key("band", spec.strip ? "strip" : "shade", spec.shadeLabel));
  return [
    element(spec.names && !spec.flags ? "div.plot.tall" : "div.plot", canvas),
    element("ul.legend", keys),
    spec.recent > spec.x[0] && widener(spec.label),
    folded("Show the numbers", table(spec.label, ...spec.numbers)),
  ];
}

function inView(spec) {
  const narrowed = spec.recent > spec.x[0] && !widened.has(spec.label);
  return narrowed ? { ...spec, x: [spec.recent, spec.x[1]], ...spec.whileRecent } : spec;
}

function widener(label) {
  const text = () => (widened.has(label) ? "Show the latest" : "Show all");
  const toggle = ({ target }) => {
    if (!widened.delete(label)) widened.add(label);
    target.textContent = text();
    target.toggleAttribute("data-wide");
    drawPlots();
  };
  const node = button(text(), toggle, "small");
  node.classList.add("widen");
  node.toggleAttribute("data-wide", widened.has(label));
  return node;
}

/** Draw every plot that is in the document and not folded away, and forget those that are gone. */
export function drawPlots() {
  for (const [canvas, entry] of plots) {
    entry.chart?.destroy();
    entry.chart = null;
    if (!canvas.isConnected) plots.delete(canvas);
    else if (!canvas.closest("details:not([open])")) entry.chart = new Chart(canvas, configuration(inView(entry.spec)));
  }
}

// A canvas holds colours, not styles, so it has to be drawn again.
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawPlots);
matchMedia("print").addEventListener("change", drawPlots);

const BARS = { order: 1, grouped: false, maxBarThickness: 18, minBarLength: 3 };
const JOINED = { borderWidth: 2, clip: false };
const dotRadius = ({ chart: { scales, width } }) =>
  Math.max(1.2, Math.min(3.5, width / (scales.x.max - scales.x.min + 1) / 3));

function datasets(series) {
  const ink = colour(series.colour);
  const common = { pointRadius: 0, pointHoverRadius: 3, borderColor: ink, backgroundColor: ink };
  if (series.ranges) return [{ ...common, type: "bar", label: series.label, data: series.ranges, ...BARS }];
  if (series.dots)
    return [
      {
        ...common,
        label: series.label,
        data: series.dots,
        showLine: Boolean(series.joined),
        ...(series.joined && JOINED),
        pointRadius: dotRadius,
      },
    ];
  if (series.lower) {
    const edge = { ...common, borderWidth: 0, order: 1 };
    return [
      { ...edge, label: "Low end", data: series.lower },
      { ...edge, label: "High end", data: series.upper, fill: "-1" },
    ];
  }
  const { label, points: data, dash, stepped } = series;
  return [{ ...common, label, data, stepped, borderWidth: 2, borderDash: dash ? [5, 4] : [] }];
}

function xAxis({ calendar, names, flags, x: [min, max] }) {
  const dated = !names && calendar.moment(max) != null;
  const text = calendar.dated ? "Days of testing" : "Test time, in the file's own unit";
  const axis = {
    type: "linear",
    min,
    max,
    grid: { drawOnChartArea: false, color: colour("line") },
    border: { color: colour("line") },
    title: { display: !dated && !names, text, color: colour("muted") },
    ticks: { color: colour("muted"), maxRotation: 0, includeBounds: false, maxTicksLimit: 7 },
  };
  if (names) {
    const short = (name) => (name.length > 14 ? `…${name.slice(-13)}` : name);
    Object.assign(axis, { type: "category", labels: names, offset: true });
    Object.assign(axis.ticks, {
      callback: (index) => short(names[index]),
      maxRotation: flags ? 0 : 70,
      maxTicksLimit: undefined,
      autoSkip: Boolean(flags) || max - min > MOST_NAMES,
      autoSkipPadding: 10,
    });
  } else if (dated) {
    let labels;
    axis.afterBuildTicks = (scale) => {
      const ticks = dateTicks(calendar, min, max, Math.max(2, (scale.chart.width - 50) / TICK_WIDTH));
      labels = new Map(ticks.map(({ value, label }) => [value, label]));
      scale.ticks = ticks.map(({ value }) => ({ value }));
    };
    Object.assign(axis.ticks, { callback: (value) => labels.get(value), maxTicksLimit: undefined });
  } else axis.ticks.callback = (value) => figure(value, 6);
  return axis;
}

function configuration(spec) {
  const { title, format, tick = format, whole, ...limits } = spec.y;
  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  return {
    type: "line",
    data: { datasets: spec.series.flatMap(datasets) },
    plugins: [annotations(spec)],
    options: {
      animation: false,
      maintainAspectRatio: false,
      layout: {
        padding: { top: LABEL_HEIGHT * (spec.marks?.length ?? 0) + (spec.flags ? FLAG_HEIGHT + 4 : 4), right: 4 },
      },
      interaction: { mode: spec.names ? "index" : "nearest", axis: "x", intersect: false },
      scales: {
        x: xAxis(spec),
        y: {
          ...limits,
          grid: { color: colour("grid"), drawTicks: false },
          border: { display: false },
          title: { display: true, text: title, color: colour("muted") },
          ticks: {
            color: colour("muted"),
            padding: 6,
            maxTicksLimit: 7,
            precision: whole ? 0 : undefined,
            callback: (value) => tick(value),
          },
        },
      },
      plugins: {
        legend: { display: false },
        tooltip: {
          filter: (item) => item.raw != null,
          callbacks: {
            title: ([item]) =>
              item && (spec.names ? (spec.titles ?? spec.names)[item.dataIndex] : spec.calendar.when(item.parsed.x)),
            label: ({ dataset, raw }) =>
              `${dataset.label}: ${[raw.y ?? raw]
                .flat()
                .map((each) => format(each))
                .join(" to ")}`,
          },
        },
      },
    },
  };
}
