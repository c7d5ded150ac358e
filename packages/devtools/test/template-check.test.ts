import express from 'express';
import { check, TemplateView } from 'express-cbv';
import { engineNamed, ENGINES, useEngine, type Engine } from '../../generic/test/support/engines';

/** An app with a page that exists, one whose partial is missing, and one that has no template. */
function appWith(engine: Engine) {
  const app = express();
  useEngine(app, engine, { page: '', 'nested/page': '', broken: engine.include('absent', engine.extension) });
  for (const templateName of ['page', `page.${engine.extension}`, 'nested/page', 'broken', 'absent'])
    app.all(`/${templateName}`, TemplateView.asView({ templateName }));
  return app;
}

async function messagesOf(app: express.Express) {
  return (await check(() => app)).map(({ code, message }) => `${code} ${message}`);
}

const MISSING = ['missing-template TemplateView: There is no template "absent".'];

it.each(ENGINES)('finds only the template that $name lacks', async (engine) => {
  expect(await messagesOf(appWith(engine))).toEqual(MISSING);
});

it("uses a sub-app's own engine under an app that has Nunjucks", async () => {
  const app = express();
  useEngine(app, engineNamed('Nunjucks'), {});
  app.use('/shop', appWith(engineNamed('EJS')));
  expect(await messagesOf(app)).toEqual(MISSING);
});
