// Building elements. Strings only ever become text nodes, so nothing from a file can become markup.

export const byId = (id) => document.getElementById(id);

/** `element("p.hint", {id: "x"}, "text", child)`. Attributes are optional; false and null are left out. */
export function element(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  if (classes.length) node.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...rest.flat().filter((child) => child != null && child !== false));
  return node;
}

/** A table whose first cells head its rows. It scrolls, by keyboard too, when it does not fit. */
export function table(label, header, rows) {
  const line = ([first, ...cells]) =>
    element(
      "tr",
      element("th", { scope: "row" }, first),
      cells.map((cell) => element("td", cell)),
    );
  return element(
    "div.scroll",
    { role: "group", "aria-label": label, tabindex: 0 },
    element(
      "table",
      element(
        "thead",
        element(
          "tr",
          header.map((name) => element("th", { scope: "col" }, name)),
        ),
      ),
      element("tbody", rows.map(line)),
    ),
  );
}

export function panel(id, title, ...content) {
  const heading = element("h2", { id: `${id}-title` }, title);
  return element("section.card.panel", { id, "aria-labelledby": heading.id }, heading, ...content);
}

export const caption = (...parts) => element("p.caption", parts.filter(Boolean).join(" "));

export const folded = (summary, ...content) => element("details.numbers", element("summary", summary), ...content);

export const button = (text, click, kind = "plain") => element(`button.${kind}`, { type: "button", click }, text);

/** A panel with nothing to draw, and why. */
export function blankPanel(id, title, why, ...more) {
  return panel(id, title, element("div.blank", element("p", why), ...more));
}

/** In the place of a part of the view that the service refused. */
export const refusedPanel = (id, title, { problem }) =>
  blankPanel(id, title, `This could not be worked out. ${problem.detail}`);
