// The driver is an extension that only the tests install. It runs their functions against VS Code's
// API, which, unlike a click or a key, says when a step is done.

import net from "node:net";
import { createInterface } from "node:readline";
import vm from "node:vm";

import * as vscode from "vscode";

export interface Call {
  id: number;
  /** The text of a function, which takes the API and then `args`. */
  source: string;
  args: unknown[];
}

export interface Answer {
  id: number;
  result?: unknown;
  failure?: string;
}

export function activate(): void {
  const socket = net.connect(process.env.DRIVER_SOCKET ?? "");
  createInterface(socket).on("line", (line) => {
    void run(JSON.parse(line) as Call).then((answer) =>
      socket.write(`${JSON.stringify(answer)}\n`),
    );
  });
}

async function run({ id, source, args }: Call): Promise<Answer> {
  try {
    const step = vm.runInThisContext(`(${source})`) as (...args: unknown[]) => unknown;
    return { id, result: await step(vscode, ...args) };
  } catch (failure) {
    return { id, failure: String(failure) };
  }
}
