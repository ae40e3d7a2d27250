// The server decides whether a text is a grammar. It is run as a command for that, so a settings
// file leaves no process behind.

import { execFile } from "node:child_process";

const CHECK = ["check", "--format", "json", "--fast", "-"];
const UNREADABLE_STATUS = 2;
const TIMEOUT_MS = 30_000;

/** Fails if the binary cannot be run, or gives no list of diagnostics. */
export async function readsAsGrammar(binary: string, text: string): Promise<boolean> {
  const { output, failure } = await check(binary, text);
  // The status is not 0 for a faulty grammar either, so the output tells whether the check ran.
  if (!output.startsWith("[")) {
    throw failure ?? new Error("it printed no diagnostics");
  }
  const diagnostics = JSON.parse(output) as { code: string }[];
  return (
    failure?.code !== UNREADABLE_STATUS && diagnostics.every(({ code }) => code !== "not-a-grammar")
  );
}

function check(
  binary: string,
  text: string,
): Promise<{ output: string; failure: (Error & { code?: unknown }) | null }> {
  return new Promise((resolve) => {
    const options = { timeout: TIMEOUT_MS, maxBuffer: Infinity, windowsHide: true };
    const child = execFile(binary, CHECK, options, (failure, output) => {
      resolve({ output, failure });
    });
    // A program that ends without reading breaks the pipe, and the callback reports its end.
    child.stdin?.on("error", () => undefined).end(text);
  });
}
