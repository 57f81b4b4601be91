// The rules that the engine has. The service lists them, so that a new one needs nothing here.

/** @type {{name: string, label: string, form: string}[]} */
export const rules = await (await fetch(new URL("rules.json", import.meta.url))).json();
