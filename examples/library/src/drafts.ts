import { mixin, NotAuthenticated, UploadedFile, type View } from 'express-cbv';

/** What was typed into the form at `url`. */
export interface Draft {
  url: string;
  data: Record<string, unknown>;
  hadFile: boolean;
}

/** Tells a user who sends a form after the session has ended why they must sign in again. */
export const SaysSessionEnded = mixin()(
  (Base) =>
    class SaysSessionEnded extends Base {
      override async handleException(error: Error) {
        if (isLateForm(this, error))
          this.messages.warning('Your session has ended, and nothing was changed. Sign in again.');
        return super.handleException(error);
      }
    },
);

/** Keeps a form that is sent after the session has ended, and shows it again once the user has signed in. */
export const KeepsDraft = mixin()(
  (Base) =>
    class KeepsDraft extends Base {
      #draft?: Draft;

      override async handleException(error: Error) {
        if (isLateForm(this, error)) {
          this.request.session.draft = draftOf(this.request.originalUrl, await this.readData());
          this.messages.warning('Your session has ended. Sign in again, and you will get back what you typed.');
        }
        return super.handleException(error);
      }

      override async dispatch() {
        const { session, method, originalUrl } = this.request;
        if (this.user && method === 'GET' && session.draft?.url === originalUrl) {
          this.#draft = session.draft;
          delete session.draft;
          this.messages.warning('Here is what you typed. It is not saved yet.');
          if (this.#draft.hadFile) this.messages.warning('The file was not kept. Choose it again.');
        }
        return super.dispatch();
      }

      override async getFormKwargs() {
        return { ...(await super.getFormKwargs()), ...(this.#draft && { data: this.#draft.data }) };
      }
    },
);

function isLateForm(view: View, error: Error): boolean {
  return error instanceof NotAuthenticated && view.request.method === 'POST';
}

function draftOf(url: string, body: unknown): Draft {
  const sent = Object.entries(body ?? {});
  const typed = sent.filter(([, value]) => ![value].flat().some((item) => item instanceof UploadedFile));
  return { url, data: Object.fromEntries(typed), hadFile: typed.length < sent.length };
}
