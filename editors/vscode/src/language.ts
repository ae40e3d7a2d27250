/** This is the id of the language that `package.json` declares. */
export const LANGUAGE = "cfg-grammar";

export function hasCfgExtension(path: string): boolean {
  return /\.cfg$/i.test(path);
}
