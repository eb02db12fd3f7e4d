// What is drawn on a chart besides its data.

export const LABEL_HEIGHT = 16;
export const FLAG_HEIGHT = 22;
const STRIP_HEIGHT = 6;

export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** Shaded stretches of time (a `strip` where a band would muddy them), a level line, marked times, and a flag over each name. */
export function annotations({ shades = [], strip, level, marks = [], flags = [] }) {
  const stroke = (ctx, ink, dash, from, to) => {
    ctx.strokeStyle = ctx.fillStyle = colour(ink);
    ctx.setLineDash(dash);
    ctx.beginPath();
    ctx.moveTo(...from);
    ctx.lineTo(...to);
    ctx.stroke();
  };
  return {
    id: "annotations",
    beforeDatasetsDraw({ ctx, chartArea: area, scales: { x } }) {
      ctx.save();
      ctx.fillStyle = colour(strip ? "strip" : "shade");
      const height = strip ? STRIP_HEIGHT : area.height;
      for (const [from, to] of shades) {
        const left = x.getPixelForValue(from);
        ctx.fillRect(left, strip ? area.bottom : area.top, x.getPixelForValue(to) - left, height);
      }
      ctx.restore();
    },
    afterDatasetsDraw({ ctx, chartArea: area, scales: { x, y } }) {
      ctx.save();
      ctx.font = `600 12px ${Chart.defaults.font.family}`;
      ctx.lineWidth = 1;
      ctx.textBaseline = "top";
      if (level) {
        const height = y.getPixelForValue(level.value);
        stroke(ctx, "ink", [4, 3], [area.left, height], [area.right, height]);
      }
      ctx.textAlign = "center";
      flags.forEach(({ symbol, ink }, index) => {
        const [at, width] = [x.getPixelForValue(index), area.width / flags.length - 2];
        ctx.fillStyle = colour(ink);
        ctx.fillRect(at - width / 2, 0, width, FLAG_HEIGHT - 4);
        ctx.fillStyle = colour("card");
        ctx.fillText(symbol, at, 4);
      });
      ctx.textAlign = "left";
      // Each label has a row of its own, the latest on top, so that none can cover another.
      [...marks]
        .sort((a, b) => b.time - a.time)
        .forEach(({ time, label, ink, value }, row) => {
          const beyond = time > x.max;
          const [at, top] = [x.getPixelForValue(Math.min(time, x.max)), row * LABEL_HEIGHT + 2];
          const text = beyond ? `${label} →` : label;
          const width = ctx.measureText(text).width;
          ctx.fillStyle = colour(ink);
          ctx.fillText(text, Math.max(area.left, Math.min(at - width / 2, area.right - width)), top);
          if (beyond) return;
          stroke(ctx, ink, [], [at, area.top - 4], [at, area.bottom]);
          if (value == null) return;
          ctx.beginPath();
          ctx.arc(at, y.getPixelForValue(value), 4.5, 0, 2 * Math.PI);
          ctx.fill();
        });
      ctx.restore();
    },
  };
}
