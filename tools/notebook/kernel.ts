/** A client for one Deno Jupyter kernel, over ZeroMQ. */
import { createHmac } from "node:crypto";
import { clearTimeout, setTimeout } from "node:timers";
import { Dealer, Subscriber } from "zeromq";

/** A message from the kernel. */
export interface Message {
  type: string;
  /** The request that it answers. */
  parent: string | undefined;
  content: Record<string, unknown>;
}

type Socket = Dealer | Subscriber;

const DELIMITER = "<IDS|MSG>";
/** All that the kernel says of code that it cannot parse. */
const UNPARSED = "Execution failed";
const HOST = "127.0.0.1";
const START_MS = 60_000;
const POLL_MS = 50;

function freePorts(names: string[]): Record<string, number> {
  const listeners = names.map(() => Deno.listen({ hostname: HOST, port: 0 }));
  const ports = listeners.map(({ addr }, i) => [`${names[i]}_port`, addr.port]);
  listeners.forEach((listener) => listener.close());
  return Object.fromEntries(ports);
}

/** A running kernel. Always `close` it: ZeroMQ crashes a process that exits with sockets open. */
export class Kernel {
  readonly #key = crypto.randomUUID();
  readonly #shell = new Dealer({ linger: 0, reconnectInterval: 20 });
  readonly #iopub = new Subscriber({
    linger: 0,
    reconnectInterval: 20,
    receiveHighWaterMark: 0,
  });
  readonly #file = Deno.makeTempFileSync({ prefix: "transient-vwap-kernel-", suffix: ".json" });
  readonly #process: Deno.ChildProcess;
  readonly #ended: Promise<void>;
  readonly #signal: AbortSignal;
  #ending: string | undefined;
  readonly #pending = new Map<Socket, Promise<Uint8Array[] | undefined>>();

  /** Starts a kernel in `cwd`. Aborting `signal` makes any wait on it fail. */
  constructor(cwd: string, signal: AbortSignal) {
    const ports = freePorts(["shell", "iopub", "stdin", "control", "hb"]);
    const settings = {
      ip: HOST,
      transport: "tcp",
      signature_scheme: "hmac-sha256",
      key: this.#key,
    };
    Deno.writeTextFileSync(this.#file, JSON.stringify({ ...settings, ...ports }));
    this.#signal = signal;
    this.#process = new Deno.Command(Deno.execPath(), {
      args: ["jupyter", "--kernel", "--conn", this.#file],
      cwd,
      env: { NO_COLOR: "1", TRANSIENT_VWAP_RUNNER: "1" },
      stdin: "null",
      stdout: "null",
      stderr: "null",
    }).spawn();
    this.#ended = this.#process.status.then(({ code }) => {
      this.#ending = `the kernel ended with code ${code}`;
    });
    this.#iopub.subscribe();
    this.#iopub.connect(`tcp://${HOST}:${ports.iopub_port}`);
    this.#shell.connect(`tcp://${HOST}:${ports.shell_port}`);
  }

  /** Waits until the kernel's output reaches us. A subscriber misses all that is sent before. */
  async ready(): Promise<void> {
    const deadline = performance.now() + START_MS;
    do await this.#send("kernel_info_request", {}); while (
      !await this.#receive(this.#iopub, deadline, "the kernel did not start")
    );
  }

  /**
   * Runs code and returns all that it sent. The kernel reports idle before its output is flushed,
   * so a marker is printed after the code, and the output is whole once the marker is back.
   */
  async execute(code: string, seconds: number): Promise<Message[]> {
    const marker = crypto.randomUUID();
    const request = {
      silent: false,
      store_history: true,
      user_expressions: {},
      allow_stdin: false,
    };
    const id = await this.#send("execute_request", { ...request, stop_on_error: false, code });
    const print = `globalThis.console.log("${marker}");`;
    await this.#send("execute_request", { ...request, stop_on_error: false, code: print });
    const deadline = performance.now() + 1000 * seconds;
    const messages: Message[] = [], late = `it was still running after ${seconds} s`;
    // A syntax error is told in the reply alone, and never among the output.
    let reply: Message | undefined;
    while (reply?.parent !== id) reply = await this.#receive(this.#shell, deadline, late);
    const { status, ename, evalue } = reply.content;
    if (status !== "ok") {
      throw new Error(evalue === UNPARSED ? "it has a syntax error" : `${ename}: ${evalue}`);
    }
    while (true) {
      const message = await this.#receive(this.#iopub, deadline, late);
      if (!message) continue;
      const { ename, evalue, text } = message.content;
      if (message.type === "error") throw new Error(`${ename}: ${evalue}`);
      if (message.type === "stream" && String(text).includes(marker)) {
        const before = String(text).split(marker)[0];
        if (before) messages.push({ ...message, content: { ...message.content, text: before } });
        return messages;
      }
      messages.push(message);
    }
  }

  async close(): Promise<void> {
    this.#shell.close();
    this.#iopub.close();
    try {
      this.#process.kill("SIGKILL");
    } catch {
      // It has ended already.
    }
    await this.#ended;
    Deno.removeSync(this.#file);
  }

  async #send(type: string, content: object): Promise<string> {
    const header = {
      msg_id: crypto.randomUUID(),
      session: "transient-vwap",
      username: "",
      date: new Date().toISOString(),
      msg_type: type,
      version: "5.3",
    };
    const frames = [header, {}, {}, content].map((part) => JSON.stringify(part));
    const signature = createHmac("sha256", this.#key).update(frames.join("")).digest("hex");
    await this.#shell.send([DELIMITER, signature, ...frames]);
    return header.msg_id;
  }

  /** The next message, or nothing after a short wait. */
  async #receive(socket: Socket, deadline: number, late: string): Promise<Message | undefined> {
    if (this.#signal.aborted) throw new Error("it was interrupted");
    if (performance.now() > deadline) throw new Error(late);
    // ZeroMQ's own receive timeout crashes Deno, so one receive stays pending across these waits.
    const pending = this.#pending.get(socket) ?? socket.receive().catch(() => undefined);
    this.#pending.set(socket, pending);
    let timer: ReturnType<typeof setTimeout> | undefined;
    const pause = new Promise<undefined>((resolve) =>
      timer = setTimeout(() => resolve(undefined), POLL_MS)
    );
    const frames = (await Promise.race([pending, pause]))?.map(String);
    clearTimeout(timer);
    if (!frames && this.#ending) throw new Error(this.#ending);
    if (!frames) return undefined;
    this.#pending.delete(socket);
    const [header, parent, , content] = frames.slice(frames.indexOf(DELIMITER) + 2);
    return {
      type: JSON.parse(header).msg_type,
      parent: JSON.parse(parent).msg_id,
      content: JSON.parse(content),
    };
  }
}
