// This first filter spares the server the files that are plainly settings, such as `setup.cfg`.
// It knows nothing of grammars, so whatever it lets through is put to the server.

const SECTION = /^\[.+\]\s*$/;
/** A key has two characters or more, since `G = (N, T, P, S)` is no setting. */
const SETTING = /^\w[\w.-][\w. -]*[=:](?![=:>])/;
const REMARK = /^\s*(?:[#;]|$)/;

/** Tells whether the text is nothing but `[section]` headers with settings under them. */
export function isPlainlySettings(text: string): boolean {
  let hasSection = false;
  let hasSetting = false;
  for (const line of text.split("\n")) {
    const continuesValue = hasSetting && /^\s/.test(line);
    if (line.includes("cfg:")) {
      return false;
    } else if (SECTION.test(line)) {
      hasSection = true;
    } else if (hasSection && SETTING.test(line)) {
      hasSetting = true;
    } else if (!REMARK.test(line) && !continuesValue) {
      return false;
    }
  }
  return hasSetting;
}
