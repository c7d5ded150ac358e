import { parseCookie } from 'cookie';
import { createHmac, timingSafeEqual } from 'node:crypto';
import { isRecord } from '../../query';
import { contextOf, perRequest, type RequestContext } from './request-context';
import { secretOf } from './secret';

/** A flash message, which a page shows once. */
export interface Message {
  readonly level: 'info' | 'success' | 'warning' | 'error';
  readonly text: string;
}

/** The name of the cookie, and the key in a session. */
const NAME = 'cbv_messages';
const VERSION = 1;
/** A cookie holds 4,096 bytes with its name and attributes. The oldest messages are dropped first. */
const MAX_COOKIE_LENGTH = 3500;
const MAX_TEXT_LENGTH = 500;
/** Bounds the list on a site that never shows its messages. */
const MAX_MESSAGES = 100;

export const messagesOf = perRequest((view) => new Messages(contextOf(view)));

/** Flash messages for the visitor's next page. They are stored in the app's session, else in a signed cookie. */
export class Messages {
  readonly #context: RequestContext;
  #waiting?: readonly Message[];

  constructor(context: RequestContext) {
    this.#context = context;
  }

  /** The messages that have not been shown. Setting it replaces them. */
  get waiting(): readonly Message[] {
    return (this.#waiting ??= listIn(this.#session ? this.#session[NAME] : this.#readCookie()));
  }

  set waiting(messages: readonly Message[]) {
    if (messages === this.waiting || messages.length + this.waiting.length === 0) return;
    this.#waiting = messages;
    const session = this.#session;
    if (session) session[NAME] = messages.length > 0 ? [VERSION, messages] : undefined;
    else this.#writeCookie(messages);
  }

  add(level: Message['level'], text: string): void {
    const short = text.length > MAX_TEXT_LENGTH ? `${Array.from(text).slice(0, MAX_TEXT_LENGTH).join('')}…` : text;
    this.waiting = [...this.waiting, { level, text: short }].slice(-MAX_MESSAGES);
  }

  info(text: string): void {
    this.add('info', text);
  }

  success(text: string): void {
    this.add('success', text);
  }

  warning(text: string): void {
    this.add('warning', text);
  }

  error(text: string): void {
    this.add('error', text);
  }

  /** Returns the waiting messages and clears them. */
  take(): readonly Message[] {
    const { waiting } = this;
    this.waiting = [];
    return waiting;
  }

  /** Returns the waiting messages for a template. They are cleared only if the template reads them. */
  offer(): readonly Message[] {
    const offered = this.waiting;
    if (offered.length === 0) return offered;
    let isSeen = false;
    return new Proxy(offered, {
      get: (target, name): unknown => {
        if (!isSeen && !this.#context.response.headersSent)
          this.waiting = this.waiting.filter((message) => !offered.includes(message));
        isSeen = true;
        return Reflect.get(target, name);
      },
    });
  }

  get #session(): Record<string, unknown> | undefined {
    const { session } = this.#context.request as { session?: unknown };
    return isRecord(session) ? session : undefined;
  }

  #readCookie(): unknown {
    const { [NAME]: value = '' } = parseCookie(this.#context.request.get('Cookie') ?? '');
    const [, payload = '', signature = ''] = /^([\w-]+)\.([\w-]{43})$/.exec(value) ?? [];
    const isOurs = payload !== '' && timingSafeEqual(Buffer.from(signature), Buffer.from(this.#sign(payload)));
    return isOurs ? JSON.parse(Buffer.from(payload, 'base64url').toString()) : undefined;
  }

  #writeCookie(messages: readonly Message[]): void {
    const { request, response } = this.#context;
    const payload = Buffer.from(JSON.stringify([VERSION, messages])).toString('base64url');
    if (payload.length > MAX_COOKIE_LENGTH) {
      this.#writeCookie(messages.slice(1));
      return;
    }
    const others = [response.getHeader('Set-Cookie') ?? []]
      .flat()
      .filter((cookie) => !String(cookie).startsWith(`${NAME}=`));
    response.setHeader('Set-Cookie', others.map(String));
    const options = { httpOnly: true, sameSite: 'lax', secure: request.secure } as const;
    if (messages.length > 0) response.cookie(NAME, `${payload}.${this.#sign(payload)}`, options);
    else response.clearCookie(NAME, options);
  }

  #sign(payload: string): string {
    return createHmac('sha256', secretOf(this.#context)).update(`${NAME}.${payload}`).digest('base64url');
  }
}

function listIn(stored: unknown): readonly Message[] {
  return Array.isArray(stored) && stored[0] === VERSION ? (stored[1] as Message[]) : [];
}
