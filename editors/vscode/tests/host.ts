// The tests' end of the line to the driver, which runs in VS Code's extension host.

import { EventEmitter, once } from "node:events";
import net from "node:net";
import { createInterface } from "node:readline";

import type * as vscode from "vscode";

import type { Answer, Call } from "./driver";

export const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 90_000);

export class Host {
  private readonly listener = net.createServer();
  private readonly answers = new EventEmitter();
  private socket: net.Socket | undefined;
  private calls = 0;

  constructor(readonly socketPath: string) {
    this.listener.listen(socketPath);
  }

  /** Waits for the driver of the window that `load` loads. */
  async connect(load: () => Promise<unknown>): Promise<void> {
    const signal = AbortSignal.timeout(2 * PATIENCE_MS);
    const [[socket]] = await Promise.all([
      once(this.listener, "connection", { signal }) as Promise<[net.Socket]>,
      load(),
    ]);
    this.socket?.destroy();
    this.socket = socket;
    createInterface(socket)
      .on("line", (line) => {
        const answer = JSON.parse(line) as Answer;
        this.answers.emit(String(answer.id), answer);
      })
      // A reload breaks the line. A call that still waits then fails by its time limit.
      .on("error", () => undefined);
  }

  /** Runs `step` in the extension host. It can use only its arguments, which travel as JSON. */
  async call<Args extends unknown[], Result>(
    step: (api: typeof vscode, ...args: Args) => Result,
    ...args: Args
  ): Promise<Awaited<Result>> {
    const call: Call = { id: ++this.calls, source: step.toString(), args };
    this.socket?.write(`${JSON.stringify(call)}\n`);
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const [answer] = (await once(this.answers, String(call.id), { signal }).catch(() => {
      throw new Error(`no answer to ${call.source} with ${JSON.stringify(args)}`);
    })) as [Answer];
    if (answer.failure !== undefined) {
      throw new Error(`${answer.failure} in ${call.source}`);
    }
    return answer.result as Awaited<Result>;
  }

  close(): void {
    this.socket?.destroy();
    this.listener.close();
  }
}
