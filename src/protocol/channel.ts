import { type Socket } from 'node:net';
import type * as v from 'valibot';
import { PEER_MS } from '../constants';
import { NO_ANSWER, UserError } from '../errors';
import { logged } from '../system/attempt';
import { logFailure } from '../system/log';
import { decode, encode, LineSplitter, type OtherVersion } from './framing';
import { type ToClient, type ToServer } from './messages';

export interface Listener<In> {
  message(message: In): void;
  /** `fault` is set if the other side sent something unreadable. */
  closed(fault?: UserError): void;
  drained?(): void;
}

/** The other end of a conversation. */
export interface Peer<In, Out> {
  /** Bytes sent that the peer has not taken yet. */
  readonly backlog: number;
  readonly isOpen: boolean;
  send(message: Out): void;
  /** Replaces the listener. */
  listen(listener: Listener<In>): void;
}

/** A lender or a command, as the server sees it. */
export type Client = Peer<ToServer, ToClient>;

/** JSON spells a control character in six bytes, so a piece this long stays under the message limit. */
const PIECE_LENGTH = 256 * 1024;

/** Cuts a stream's text into pieces that each fit a message, never inside a surrogate pair. */
export function pieces(text: string): string[] {
  const result: string[] = [];
  for (let start = 0; start < text.length; start += result.at(-1)!.length) {
    const end = start + PIECE_LENGTH;
    result.push(text.slice(start, text.codePointAt(end - 1)! > 0xffff ? end - 1 : end));
  }
  return result;
}

export class Channel<In, Out extends object> implements Peer<In, Out> {
  private listener: Listener<In> | undefined;
  private fault: UserError | undefined;

  constructor(
    private readonly socket: Socket,
    schema: v.GenericSchema<unknown, In>,
    otherVersion?: OtherVersion,
  ) {
    const splitter = new LineSplitter();
    socket.on('data', (chunk: Buffer) => {
      for (const line of splitter.push(chunk)) {
        if (this.fault) return;
        const message = typeof line === 'string' ? decode(line, schema, otherVersion) : line;
        if (message instanceof UserError) this.refuse(message);
        else this.listener?.message(message);
      }
    });
    socket
      .on('error', logged('talk to another ftoggle process'))
      .on('close', () => this.listener?.closed(this.fault));
  }

  get backlog(): number {
    return this.socket.writableLength;
  }

  get isOpen(): boolean {
    return this.socket.writable;
  }

  listen(listener: Listener<In>): void {
    this.listener = listener;
  }

  send(message: Out): void {
    if (this.isOpen) this.socket.write(encode(message), this.written);
  }

  /** Stops listening, but stays open until the peer has read all: a peer whose write fails reads no further. */
  end(): void {
    this.listener = undefined;
    this.socket.end();
  }

  close(): void {
    this.socket.destroy();
  }

  private readonly written = (): void => {
    if (this.backlog === 0) this.listener?.drained?.();
  };

  private refuse(fault: UserError): void {
    logFailure('accept a message', fault);
    this.fault = fault;
    this.socket.end(encode({ type: 'error', text: fault.message }), () => this.close());
  }
}

/** A server's answer. `output` joins the `output` messages that came before it. */
export type Answer = ToClient & { output: string };

/** Sends one message, and hangs up after the answer. Returns undefined if the peer hangs up first. */
export function ask<Out extends object>(
  channel: Channel<ToClient, Out>,
  question: Out,
  patience = PEER_MS,
): Promise<Answer | undefined> {
  let timer: NodeJS.Timeout;
  return new Promise<Answer | undefined>((done, fail) => {
    let output = '';
    timer = setTimeout(() => fail(new UserError(NO_ANSWER)), patience);
    channel.listen({
      message(message) {
        if (message.type === 'output') output += message.bytes;
        else if (message.type === 'error') fail(new UserError(message.text));
        else done({ ...message, output });
      },
      closed(fault) {
        if (fault) fail(fault);
        else done(undefined);
      },
    });
    channel.send(question);
  }).finally(() => {
    clearTimeout(timer);
    channel.close();
  });
}
