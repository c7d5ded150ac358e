import { json, PermissionDenied, View } from 'express-cbv';
import { serve } from './support/app';

class Secret extends View {
  get() {
    return json({ secret: 1 });
  }
}

const ask = (Class: typeof View) => serve((app) => app.all('/', Class.asView())).get('/');
const later = (settle: (resolve: any, reject: any) => void): any => ({
  then: (resolve: any, reject: any) => void setImmediate(settle, resolve, reject),
});

it.each([
  { checkThrottles: () => later((_resolve, reject) => reject(new PermissionDenied())) },
  { getPermissions: () => later((resolve) => resolve([() => false])) },
  { getPermissions: () => [() => later((resolve) => resolve(false))] },
])('waits for a hook that gives a bare thenable (%#)', async (hooks) => {
  class Guarded extends Secret {}
  Object.assign(Guarded.prototype, hooks);
  await ask(Guarded).expect(403);
});

it('gives an override a promise from super', async () => {
  class Chained extends Secret {
    override checkPermissions() {
      return (super.checkPermissions() as Promise<void>).then(() => undefined);
    }

    override dispatch() {
      return (super.dispatch() as Promise<any>).then((reply) => Object.assign(reply, { status: 202 }));
    }
  }
  await ask(Chained).expect(202);
});

it('runs a hook that has been patched on View itself', async () => {
  const patch = jest.spyOn(View.prototype as any, 'finalizeResponse').mockReturnValue(json({ patched: true }));
  const { body } = await ask(Secret);
  patch.mockRestore();
  expect(body).toEqual({ patched: true });
});
