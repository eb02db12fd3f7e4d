// A policy as nested tables, and as a flat list of paths such as "target.reliability" or "rules[0].name".

// By its prototype, since a release may be named "constructor".
export const isTable = (value) => value != null && Object.getPrototypeOf(value) === Object.prototype;

export const isTableList = (value) => Array.isArray(value) && value.some(isTable);

/** [path, value] for each setting. The past releases count as one, since their names are the user's. */
export function flatten(value, path = "") {
  if (isTableList(value)) return value.flatMap((each, index) => flatten(each, `${path}[${index}]`));
  if (!isTable(value) || path === "releases") return [[path, value]];
  return Object.entries(value).flatMap(([name, each]) => flatten(each, path ? `${path}.${name}` : name));
}

export function nest(settings) {
  const policy = {};
  for (const [path, value] of settings) {
    const steps = path.match(/[^.[\]]+/g);
    let table = policy;
    for (const [index, step] of steps.slice(0, -1).entries()) {
      table = table[step] ??= /^\d+$/.test(steps[index + 1]) ? [] : {};
    }
    table[steps.at(-1)] = value;
  }
  return policy;
}
